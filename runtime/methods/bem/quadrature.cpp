#include "methods/bem/quadrature.h"

#include <cmath>
#include <limits>
#include <numbers>

namespace cleave::bem {
namespace {

/// Doubles in the widest vector register, that of AVX-512.
constexpr std::size_t vector_lanes = 8;

// The nearer two triangles are, the faster the kernels vary over them, and the more points they need. These are the
// separations at which the rule changes, and the Gauss points along each axis. The patch test checks their accuracy.
constexpr double very_near_separation = 0.6;
constexpr double near_separation = 1.2;
constexpr double usual_far_separation = 2.5;
constexpr int touching_order = 4;
constexpr int very_near_order = 6;
constexpr int near_order = 4;
constexpr int moderate_order = 3;

struct GaussPoint {
  double x = 0;
  double weight = 0;
};

using TriangleCoordinates = std::array<double, 2>;

struct TrianglePoint {
  TriangleCoordinates at{};
  double weight = 0;
};

/// The Gauss-Legendre rule on [0, 1]. Its points are (1 - x) / 2, for the roots x of the Legendre polynomial P of
/// degree `count`, and its weights are 1 / ((1 - x^2) P'(x)^2).
std::vector<GaussPoint> gauss_rule(int count) {
  constexpr int newton_steps = 8;  // more than double precision needs

  std::vector<GaussPoint> points;
  for (int k = 0; k < count; ++k) {
    // Newton's iteration, from the asymptotic estimate of root k.
    double x = std::cos(std::numbers::pi * (k + 0.75) / (count + 0.5));
    double slope = 0;
    for (int iteration = 0; iteration < newton_steps; ++iteration) {
      slope = count * (x * std::legendre(count, x) - std::legendre(count - 1, x)) / (x * x - 1);
      x -= std::legendre(count, x) / slope;
    }

    points.push_back({(1 - x) / 2, 1 / ((1 - x * x) * slope * slope)});
  }
  return points;
}

/// A square of Gauss points (a, b), collapsed onto the triangle by (x1, x2) = (a, a b). The Jacobian is a.
std::vector<TrianglePoint> collapsed_gauss_rule(int count) {
  std::vector<TrianglePoint> points;
  for (const GaussPoint& a : gauss_rule(count)) {
    for (const GaussPoint& b : gauss_rule(count)) points.push_back({{a.x, a.x * b.x}, 2 * a.x * a.weight * b.weight});
  }
  return points;
}

/// Dunavant's rule of degree 4, which has six points where the collapsed rule of that degree has nine.
std::vector<TrianglePoint> dunavant_rule() {
  // Each entry stands for the three points whose barycentric coordinates are a, a and 1 - 2 a.
  constexpr std::array<GaussPoint, 2> triples{
      {{0.445948490915965, 0.223381589678011}, {0.091576213509771, 0.109951743655322}}};

  std::vector<TrianglePoint> points;
  for (const auto& [a, weight] : triples) {
    points.push_back({{2 * a, a}, weight});
    points.push_back({{1 - a, a}, weight});
    points.push_back({{1 - a, 1 - 2 * a}, weight});
  }
  return points;
}

void add_pair(PairRule& rule, const TriangleCoordinates& x, const TriangleCoordinates& y, double weight) {
  rule.x1.push_back(x[0]);
  rule.x2.push_back(x[1]);
  rule.y1.push_back(y[0]);
  rule.y2.push_back(y[1]);
  rule.weights.push_back(weight);
}

void add_pair_both_ways(PairRule& rule, const TriangleCoordinates& x, const TriangleCoordinates& y, double weight) {
  add_pair(rule, x, y, weight);
  add_pair(rule, y, x, weight);
}

/// The padding repeats the first pair, at which the kernels are known to be finite.
void pad_to_whole_vectors(PairRule& rule) {
  while (rule.weights.size() % vector_lanes != 0) add_pair(rule, {rule.x1[0], rule.x2[0]}, {rule.y1[0], rule.y2[0]}, 0);
}

/// Every point of one triangle with every point of the other.
PairRule product_rule(const std::vector<TrianglePoint>& points) {
  PairRule rule;
  for (const TrianglePoint& x : points) {
    for (const TrianglePoint& y : points) add_pair(rule, x.at, y.at, x.weight * y.weight);
  }
  pad_to_whole_vectors(rule);
  return rule;
}

/// Sauter and Schwab cut the domain of a singular integral into parts, and map the unit cube of (s, a, b, c) onto each
/// so that the Jacobian cancels the singularity. This adds the images of one Gauss point (a, b, c), at s = 1.
void add_sauter_schwab_pairs(std::array<PairRule, 3>& rules, double a, double b, double c, double weight) {
  auto& [shared_corner, shared_edge, same_triangle] = rules;
  const double scaled = weight * (a * a * b);  // by the Jacobian of most parts

  add_pair_both_ways(shared_corner, {1, a}, {b, b * c}, weight * b);

  add_pair(shared_edge, {1, a * c}, {1 - a * b, a * (1 - b)}, weight * a * a);
  add_pair(shared_edge, {1, a}, {1 - a * b * c, a * b * (1 - c)}, scaled);
  add_pair(shared_edge, {1 - a * b, a * (1 - b)}, {1, a * b * c}, scaled);
  add_pair(shared_edge, {1 - a * b * c, a * b * (1 - c)}, {1, a}, scaled);
  add_pair(shared_edge, {1 - a * b * c, a * (1 - b * c)}, {1, a * b}, scaled);

  add_pair_both_ways(same_triangle, {1, 1 - a + a * b}, {1 - a * b * c, 1 - a}, scaled);
  add_pair_both_ways(same_triangle, {1, a * (1 - b + b * c)}, {1 - a * b, a * (1 - b)}, scaled);
  add_pair_both_ways(same_triangle, {1 - a * b * c, a * (1 - b * c)}, {1, a * (1 - b)}, scaled);
}

/// The fourth coordinate, s, scales both points about the first shared corner, with the Jacobian s^3. The kernels are
/// homogeneous in s, so that integral is done exactly. A kernel in 1 / r gives 1/3, and so does one in 1 / r^2 times y1
/// or y2. The constant in the shape function 1 - y1 gives 1/2 instead, which is 1.5 times as much.
std::array<PairRule, 3> touching_rules(int order) {
  std::array<PairRule, 3> rules;
  const std::vector<GaussPoint> points = gauss_rule(order);
  for (const GaussPoint& a : points) {
    for (const GaussPoint& b : points) {
      for (const GaussPoint& c : points) {
        // The 4 takes both triangles from an area of 1/2 to one of 1.
        add_sauter_schwab_pairs(rules, a.x, b.x, c.x, 4 * a.weight * b.weight * c.weight / 3);
      }
    }
  }

  for (PairRule& rule : rules) {
    rule.shape_constant = 1.5;
    pad_to_whole_vectors(rule);
  }
  return rules;
}

}  // namespace

Quadrature::Quadrature(int extra_order)
    : touching(touching_rules(touching_order + extra_order)),
      near{product_rule(collapsed_gauss_rule(very_near_order + extra_order)),
           product_rule(collapsed_gauss_rule(near_order + extra_order)),
           product_rule(extra_order == 0 ? dunavant_rule() : collapsed_gauss_rule(moderate_order + extra_order))},
      far_separation(extra_order == 0 ? usual_far_separation : std::numeric_limits<double>::infinity()) {}

const PairRule* Quadrature::for_separation(double separation) const {
  if (separation >= far_separation) return nullptr;
  if (separation > near_separation) return &near[2];
  if (separation > very_near_separation) return &near[1];
  return &near.front();
}

}  // namespace cleave::bem
