#include "methods/bem/quadrature.h"

#include <cmath>
#include <limits>
#include <numbers>

namespace cleave::bem {
namespace {

constexpr std::size_t lanes = 8;

struct Node {
  double x = 0, weight = 0;
};
using Point = std::array<double, 2>;
struct TriangleNode {
  Point at{};
  double weight = 0;
};

/// On [0, 1], by Newton's iteration on Legendre's polynomial.
std::vector<Node> gauss(int count) {
  std::vector<Node> nodes;
  for (int k = 0; k < count; ++k) {
    double x = std::cos(std::numbers::pi * (k + 0.75) / (count + 0.5));
    double slope = 0;
    for (int iteration = 0; iteration < 8; ++iteration) {
      slope = count * (x * std::legendre(count, x) - std::legendre(count - 1, x)) / (x * x - 1);
      x -= std::legendre(count, x) / slope;
    }
    nodes.push_back({(1 - x) / 2, 1 / ((1 - x * x) * slope * slope)});
  }
  return nodes;
}

/// A square of Gauss points, collapsed.
std::vector<TriangleNode> triangle_rule(int count) {
  std::vector<TriangleNode> nodes;
  for (const Node& a : gauss(count)) {
    for (const Node& b : gauss(count)) nodes.push_back({{a.x, a.x * b.x}, 2 * a.x * a.weight * b.weight});
  }
  return nodes;
}

/// Dunavant's rule of degree 4.
std::vector<TriangleNode> six_points() {
  std::vector<TriangleNode> nodes;
  for (const auto& [a, weight] :
       {Node{0.445948490915965, 0.223381589678011}, Node{0.091576213509771, 0.109951743655322}}) {
    for (const Point& at : {Point{2 * a, a}, Point{1 - a, a}, Point{1 - a, 1 - 2 * a}}) nodes.push_back({at, weight});
  }
  return nodes;
}

void add(PairRule& rule, const Point& x, const Point& y, double weight) {
  rule.x1.push_back(x[0]);
  rule.x2.push_back(x[1]);
  rule.y1.push_back(y[0]);
  rule.y2.push_back(y[1]);
  rule.weights.push_back(weight);
}

void pad(PairRule& rule) {
  while (rule.weights.size() % lanes != 0) add(rule, {rule.x1[0], rule.x2[0]}, {rule.y1[0], rule.y2[0]}, 0);
}

PairRule product(const std::vector<TriangleNode>& nodes) {
  PairRule rule;
  for (const TriangleNode& x : nodes) {
    for (const TriangleNode& y : nodes) add(rule, x.at, y.at, x.weight * y.weight);
  }
  pad(rule);
  return rule;
}

void add_touching(std::array<PairRule, 3>& rules, double a, double b, double c, double weight) {
  const auto both_ways = [](PairRule& rule, const Point& x, const Point& y, double share) {
    add(rule, x, y, share);
    add(rule, y, x, share);
  };
  both_ways(rules[0], {1, a}, {b, b * c}, weight * b);
  add(rules[1], {1, a * c}, {1 - a * b, a * (1 - b)}, weight * a * a);
  weight *= a * a * b;
  add(rules[1], {1, a}, {1 - a * b * c, a * b * (1 - c)}, weight);
  add(rules[1], {1 - a * b, a * (1 - b)}, {1, a * b * c}, weight);
  add(rules[1], {1 - a * b * c, a * b * (1 - c)}, {1, a}, weight);
  add(rules[1], {1 - a * b * c, a * (1 - b * c)}, {1, a * b}, weight);
  both_ways(rules[2], {1, 1 - a + a * b}, {1 - a * b * c, 1 - a}, weight);
  both_ways(rules[2], {1, a * (1 - b + b * c)}, {1 - a * b, a * (1 - b)}, weight);
  both_ways(rules[2], {1 - a * b * c, a * (1 - b * c)}, {1, a * (1 - b)}, weight);
}

}  // namespace

/// The kernels are homogeneous about a shared corner, so the fourth integral, along the distance from it, is exact:
/// it gives 1/3 of each term, and 1/2 of the constant in that corner's shape function.
Quadrature::Quadrature(int extra)
    : near{product(triangle_rule(6 + extra)), product(triangle_rule(4 + extra)),
           product(extra == 0 ? six_points() : triangle_rule(3 + extra))},
      far(extra == 0 ? 2.5 : std::numeric_limits<double>::infinity()) {
  const std::vector<Node> nodes = gauss(4 + extra);
  for (const Node& a : nodes) {
    for (const Node& b : nodes) {
      for (const Node& c : nodes) add_touching(touching, a.x, b.x, c.x, 4 * a.weight * b.weight * c.weight / 3);
    }
  }
  for (PairRule& rule : touching) {
    rule.whole = 1.5;
    pad(rule);
  }
}

const PairRule* Quadrature::apart(double separation) const {
  if (separation >= far) return nullptr;
  return &near[static_cast<std::size_t>(separation > 0.6) + static_cast<std::size_t>(separation > 1.2)];
}

}  // namespace cleave::bem
