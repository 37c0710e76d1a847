/// \file
/// A group of a map's cells, facets or vertices.
#pragma once

#include <functional>
#include <vector>

#include "cleave/gmap.h"

namespace cleave::mesh {

struct Selection {
  Orbit orbit;              // what its members are
  std::vector<bool> darts;  // for each slot, whether it is in a member
};

/// For each slot, whether all the darts of its orbit are selected.
std::vector<bool> wholly_selected(const GMap& map, const std::vector<bool>& darts, Orbit orbit);

using PointTest = std::function<bool(const Vec3&)>;

/// Whether the cell that holds a point, or else the nearest, is selected. `darts` must be made of whole cells. The test
/// does not refer to the map.
PointTest cell_test(const GMap& map, const std::vector<bool>& darts);

}  // namespace cleave::mesh
