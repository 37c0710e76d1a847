#include "property/random_splits.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>
#include <vector>

namespace cleave::test {
namespace {

using NamedTriangle = std::array<char, 3>;
using OldWeights = std::map<char, double>;

class SplitWriter {
 public:
  explicit SplitWriter(std::mt19937& random) : random_(random) {
    std::ranges::shuffle(letters_, random_);

    // A strip: each triangle shares an edge with the one before.
    const std::size_t count = 1 + random_() % 3;
    for (std::size_t k = 0; k < count + 2; ++k) weights_[letters_[k]] = {{letters_[k], 1}};
    for (std::size_t k = 0; k < count; ++k) left_.push_back({letters_[k], letters_[k + 1], letters_[k + 2]});
    right_ = left_;
  }

  std::string rule(const std::string& name) {
    for (std::size_t steps = 1 + random_() % 3; steps > 0; --steps) change();

    const std::string left = spell(left_);
    return fmt::format("rule {} {{ match {} replace {} {} }}\n", name, left, spell(right_), settings_);
  }

 private:
  void change() {
    const std::size_t chosen = random_() % right_.size();
    std::ranges::shuffle(right_[chosen], random_);
    const auto [a, b, p] = right_[chosen];

    const auto beyond = std::ranges::find_if(right_, [&, a = a, b = b, p = p](const NamedTriangle& other) {
      return has(other, a) && has(other, b) && !has(other, p);
    });
    if (beyond == right_.end() || random_() % 4 == 0) {
      const char m = add_vertex({a, b, p});
      right_[chosen] = {a, b, m};
      right_.insert(right_.end(), {{b, p, m}, {p, a, m}});
      return;
    }

    const char q = static_cast<char>((*beyond)[0] + (*beyond)[1] + (*beyond)[2] - a - b);
    if (random_() % 3 == 0) {
      right_[chosen] = {p, q, a};
      *beyond = {p, q, b};
      return;
    }

    const char m = add_vertex({a, b});
    right_[chosen] = {a, m, p};
    *beyond = {a, m, q};
    right_.insert(right_.end(), {{m, b, p}, {m, b, q}});
  }

  static bool has(const NamedTriangle& triangle, char vertex) { return std::ranges::count(triangle, vertex) > 0; }

  char add_vertex(const std::vector<char>& between) {
    OldWeights sum;
    double total = 0;
    for (const char vertex : between) {
      const auto share = static_cast<double>(1 + random_() % 4);
      for (const auto& [old, weight] : weights_[vertex]) sum[old] += share * weight;
      total += share;
    }

    const char name = letters_[weights_.size()];
    std::vector<std::string> terms;
    for (auto& [old, weight] : sum) {
      weight /= total;
      terms.push_back(fmt::format("{} * {}.position", weight, old));
    }
    weights_[name] = sum;
    settings_ += fmt::format("set {}.position = {} ", name, fmt::join(terms, " + "));
    return name;
  }

  std::string spell(std::vector<NamedTriangle> triangles) {
    std::ranges::shuffle(triangles, random_);
    std::vector<std::string> cells;
    for (NamedTriangle& triangle : triangles) {
      std::ranges::shuffle(triangle, random_);
      cells.push_back(fmt::format("tri({})", fmt::join(triangle, ", ")));
    }
    return fmt::format("{}", fmt::join(cells, ", "));
  }

  std::mt19937& random_;
  std::string letters_ = "abcdefghkmnpqrst";
  std::map<char, OldWeights> weights_;
  std::vector<NamedTriangle> left_, right_;
  std::string settings_;
};

}  // namespace

std::string random_split(const std::string& name, std::mt19937& random) { return SplitWriter(random).rule(name); }

}  // namespace cleave::test
