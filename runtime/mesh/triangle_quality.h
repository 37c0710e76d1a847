#pragma once

#include "mesh/surface.h"

namespace cleave::mesh {

/// 1 if equilateral, 0 if flat: 4 sqrt(3) times the area, over the sum of the squared sides.
inline double quality(const Corners& t) {
  const double squares = dot(t[1] - t[0], t[1] - t[0]) + dot(t[2] - t[1], t[2] - t[1]) + dot(t[0] - t[2], t[0] - t[2]);
  return squares > 0 ? 6.928 * norm(area_vector(t)) / squares : 0;
}

}  // namespace cleave::mesh
