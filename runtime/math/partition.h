#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <vector>

namespace cleave::math {

/// Disjoint sets of the numbers below a count, each named by its lowest.
class Partition {
 public:
  explicit Partition(std::size_t count) : parents_(count) { std::iota(parents_.begin(), parents_.end(), 0); }

  std::uint32_t find(std::uint32_t item) {
    while (parents_[item] != item) item = parents_[item] = parents_[parents_[item]];
    return item;
  }
  void join(std::uint32_t a, std::uint32_t b) {
    a = find(a);
    b = find(b);
    parents_[std::max(a, b)] = std::min(a, b);
  }
  /// For each item, the rank of its set.
  std::vector<std::uint32_t> labels() {
    std::vector<std::uint32_t> ranks(parents_.size());
    std::uint32_t count = 0;
    for (std::uint32_t item = 0; item < ranks.size(); ++item)
      ranks[item] = find(item) == item ? count++ : ranks[find(item)];
    return ranks;
  }

 private:
  std::vector<std::uint32_t> parents_;
};

}  // namespace cleave::math
