#pragma once

#include "geometry/vector.h"
#include "io/cell_list.h"

namespace cleave::test {

/// By the divergence theorem, so it is right only for a closed surface that is wound outwards.
inline double enclosed_volume(const io::CellList& surface) {
  double volume = 0;
  for (std::size_t cell = 0; cell < surface.size(); ++cell) {
    volume += dot(surface.points[surface.corners(cell)[0]], io::area_vector(surface.points, surface.corners(cell))) / 3;
  }
  return volume;
}

}  // namespace cleave::test
