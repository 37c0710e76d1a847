/// \file
/// The support mapping of a set of points: which of them lies farthest in a direction. Most of the time that it takes
/// to collide convex hulls is spent here.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "math/vector.h"

namespace cleave::rigid {

class SupportMapping {
 public:
  /// Takes at least one point.
  explicit SupportMapping(std::span<const Vec3> points)
      : last_index_(points.size() - 1), index_mask_(std::bit_ceil(points.size() + points_per_pass - 1) - 1) {
    // Copies of the last point fill up the last pass.
    const std::size_t padded_size = (points.size() + points_per_pass - 1) / points_per_pass * points_per_pass;
    for (std::size_t k = 0; k < padded_size; k += 2) {
      const Vec3& a = points[std::min(k, last_index_)];
      const Vec3& b = points[std::min(k + 1, last_index_)];
      pairs_.push_back({TwoReals{a[0], b[0]}, TwoReals{a[1], b[1]}, TwoReals{a[2], b[2]}, TwoWords{k, k + 1}});
    }
  }

  /// The index of the point p with the greatest height dot(p, direction). Heights that differ only in their last few
  /// bits count as equal.
  std::size_t farthest(const Vec3& direction) const {
    // Each point's index replaces the lowest bits of its height. The maximum then carries its own index, and the loop
    // needs no branch.
    const auto higher = [&](TwoReals best, const TwoPoints& two) {
      const TwoReals height = direction[0] * two.x + direction[1] * two.y + direction[2] * two.z;
      const auto tagged = std::bit_cast<TwoReals>((std::bit_cast<TwoWords>(height) & ~index_mask_) | two.indices);
      return tagged > best ? tagged : best;
    };

    // With two running maxima, the processor need not wait for one before it starts on the other.
    TwoReals even{lowest, lowest};
    TwoReals odd = even;
    for (std::size_t k = 0; k < pairs_.size(); k += 2) {
      even = higher(even, pairs_[k]);
      odd = higher(odd, pairs_[k + 1]);
    }

    const TwoReals both = even > odd ? even : odd;
    const double highest = both[0] > both[1] ? both[0] : both[1];
    return std::min(std::bit_cast<std::uint64_t>(highest) & index_mask_, last_index_);
  }

 private:
  // Each of these fills one SIMD register.
  using TwoReals [[gnu::vector_size(16)]] = double;
  using TwoWords [[gnu::vector_size(16)]] = std::uint64_t;

  struct TwoPoints {
    TwoReals x, y, z;
    TwoWords indices;
  };

  static constexpr std::size_t points_per_pass = 4;  // of the loop in farthest()
  static constexpr double lowest = std::numeric_limits<double>::lowest();

  std::vector<TwoPoints> pairs_;
  std::uint64_t last_index_;
  std::uint64_t index_mask_;  // as many low bits as the highest index needs
};

}  // namespace cleave::rigid
