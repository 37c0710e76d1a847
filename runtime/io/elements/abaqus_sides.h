/// \file
/// The sides of elements as Abaqus numbers them: S1, S2 and so on for faces, and the same or E1, E2 for edges.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "mesh/cell_list.h"

namespace cleave::io {

/// A solid's faces, or a polygon's edges. A line has none.
std::size_t abaqus_side_count(mesh::Shape shape, std::size_t corners);

/// The points of a side, counted from 0. In a collapsed element, a point that is repeated in a row counts once.
std::vector<std::uint32_t> abaqus_side(mesh::Shape shape, mesh::CornerList corners, std::size_t side);

}  // namespace cleave::io
