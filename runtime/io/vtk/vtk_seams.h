/// \file
/// Where the unstructured pieces of a VTK file meet. Each piece has its own copy of the points there.
#pragma once

#include <cstdint>
#include <vector>

#include "mesh/cell_list.h"

namespace cleave::io {

struct VtkSeams {
  std::vector<std::uint32_t> first_twin;  // for each point, the lowest that it is to be joined to, or itself
  std::size_t loose_points = 0;           // that are at or very near a point of another piece, and stay apart
};

/// A seam is a facet that two pieces have at the same places, with a cell on each side. Joining no other points
/// keeps the cracks within a piece, and makes no pinched vertices or repeated cells.
VtkSeams find_seams(const mesh::CellList& mesh, const std::vector<std::uint32_t>& piece_of_point);

}  // namespace cleave::io
