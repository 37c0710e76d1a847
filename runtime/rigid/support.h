#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "math/vector.h"

namespace cleave::rigid {

/// Finds the farthest of some points in a direction, which is most of the work of colliding hulls.
class Support {
 public:
  /// Takes at least one point.
  explicit Support(std::span<const Vec3> points)
      : last_(points.size() - 1), mask_(std::bit_ceil(points.size() + 3) - 1) {
    for (std::size_t k = 0; k < (points.size() + 3) / 4 * 4; k += 2) {
      const Vec3& a = points[std::min(k, last_)];
      const Vec3& b = points[std::min(k + 1, last_)];
      pairs_.push_back({Reals{a[0], b[0]}, Reals{a[1], b[1]}, Reals{a[2], b[2]}, Words{k, k + 1}});
    }
  }

  /// Each point's number rides in the lowest bits of its height, so the loop has no branch.
  std::size_t farthest(const Vec3& way) const {
    const auto raise = [&](Reals best, const TwoPoints& two) {
      const Reals height = way[0] * two.x + way[1] * two.y + way[2] * two.z;
      const auto marked = std::bit_cast<Reals>((std::bit_cast<Words>(height) & ~mask_) | two.numbers);
      return marked > best ? marked : best;
    };
    Reals even{lowest, lowest};
    Reals odd = even;
    for (std::size_t k = 0; k < pairs_.size(); k += 2) {
      even = raise(even, pairs_[k]);
      odd = raise(odd, pairs_[k + 1]);
    }
    const Reals both = even > odd ? even : odd;
    return std::min(std::bit_cast<std::uint64_t>(both[0] > both[1] ? both[0] : both[1]) & mask_, last_);
  }

 private:
  using Reals [[gnu::vector_size(16)]] = double;
  using Words [[gnu::vector_size(16)]] = std::uint64_t;
  struct TwoPoints {
    Reals x, y, z;
    Words numbers;
  };
  static constexpr double lowest = std::numeric_limits<double>::lowest();

  std::vector<TwoPoints> pairs_;
  std::uint64_t last_, mask_;
};

}  // namespace cleave::rigid
