#pragma once

#include <algorithm>
#include <limits>

#include "geometry/vector.h"

namespace cleave::geometry {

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
  double diagonal() const { return norm(high - low); }
};

inline Bounds bounds(const GMap& map) {
  const Column<const Vec3> position = map.column<Vec3>("position");
  Bounds box;
  for (std::uint32_t cell = 0; cell < position.values().size(); ++cell) {
    if (position.in_use(cell)) box.add(position.values()[cell]);
  }
  return box;
}

}  // namespace cleave::geometry
