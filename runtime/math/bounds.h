#pragma once

#include <algorithm>
#include <limits>

#include "math/vector.h"

namespace cleave::math {

/// A box along the axes, empty at first.
struct Bounds {
  static constexpr double huge = std::numeric_limits<double>::max() / 4;
  Vec3 low{huge, huge, huge};
  Vec3 high{-huge, -huge, -huge};

  void add(const Vec3& point) {
    for (std::size_t k = 0; k < 3; ++k) {
      low[k] = std::min(low[k], point[k]);
      high[k] = std::max(high[k], point[k]);
    }
  }
  void add(const Bounds& other) {
    for (std::size_t k = 0; k < 3; ++k) {
      low[k] = std::min(low[k], other.low[k]);
      high[k] = std::max(high[k], other.high[k]);
    }
  }
  double diagonal() const { return norm(high - low); }
  Vec3 centre() const { return 0.5 * (low + high); }
  Bounds grown(double margin) const {
    return {low - Vec3{margin, margin, margin}, high + Vec3{margin, margin, margin}};
  }
  bool overlaps(const Bounds& other) const {
    return low[0] <= other.high[0] && other.low[0] <= high[0] && low[1] <= other.high[1] && other.low[1] <= high[1] &&
           low[2] <= other.high[2] && other.low[2] <= high[2];
  }
  double squared_distance(const Vec3& point) const {
    double sum = 0;
    for (std::size_t k = 0; k < 3; ++k) {
      const double outside = std::max({low[k] - point[k], point[k] - high[k], 0.0});
      sum += outside * outside;
    }
    return sum;
  }
};

inline Bounds bounds(std::span<const Vec3> points) {
  Bounds box;
  for (const Vec3& point : points) box.add(point);
  return box;
}

inline Bounds bounds(const GMap& map) {
  const Column<const Vec3> position = map.column<Vec3>("position");
  Bounds box;
  for (std::uint32_t cell = 0; cell < position.values().size(); ++cell) {
    if (position.in_use(cell)) box.add(position.values()[cell]);
  }
  return box;
}

}  // namespace cleave::math
