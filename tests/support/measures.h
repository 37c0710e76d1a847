#pragma once

#include <algorithm>

#include "math/vector.h"
#include "mesh/cell_list.h"

namespace cleave::test {

/// By the divergence theorem, so it is right only for a closed surface that is wound outwards.
inline double enclosed_volume(const mesh::CellList& surface) {
  double volume = 0;
  for (std::size_t cell = 0; cell < surface.size(); ++cell) {
    volume +=
        dot(surface.points[surface.corners(cell)[0]], mesh::area_vector(surface.points, surface.corners(cell))) / 3;
  }
  return volume;
}

/// Vertices, edges, faces, volumes, components and boundary facets.
inline std::vector<std::size_t> counts(const GMap& map) {
  const int n = map.dimension();
  const std::size_t free =
      std::ranges::count_if(map.cells(Orbit::facet(n)), [&](Dart dart) { return map.is_free(n, dart); });
  return {map.cells(Orbit::vertex(n)).size(),    map.cells(Orbit::edge(n)).size(),
          map.cells(Orbit::face(n)).size(),      n == 3 ? map.cells(Orbit::cell(n)).size() : 0,
          map.cells(Orbit::component(n)).size(), free};
}

}  // namespace cleave::test
