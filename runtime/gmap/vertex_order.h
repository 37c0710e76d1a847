/// \file
/// The order in which a mesh's file listed its vertices, so that they can be written in it again. It is kept apart from
/// the numbers of their cells, which follow the darts and so keep neighbours close in memory.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "cleave/gmap.h"

namespace cleave::gmap_internal {

/// `ranks` has the place in the file of each cell of the map's table of vertices. It may be empty.
void set_vertex_order(GMap& map, std::vector<std::uint32_t> ranks);

/// What to sort a cell of the table of vertices by. Those that rules have added come last, unless they took the place
/// of a deleted one.
std::uint64_t vertex_sort_key(const GMap& map, std::uint32_t cell);

/// The ranks for a copy of the map that has these darts, in this order. Empty if the map has none.
std::vector<std::uint32_t> packed_vertex_order(const GMap& map, std::span<const Dart> darts);

}  // namespace cleave::gmap_internal
