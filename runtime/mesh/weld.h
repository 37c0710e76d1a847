#pragma once

#include "mesh/cell_list.h"

namespace cleave::mesh {

/// Joins each point to the earliest remaining one within `tolerance`, whose place and data stay. No point moves further
/// than that. Returns the number of points that are gone.
std::size_t weld(CellList& mesh, double tolerance);

/// The same, but all points keep their numbers, so that messages can give those of the file. No cell uses the points
/// that were joined to others, and they count as inner nodes. Their data is rescued (welded_data.h).
void weld_in_place(CellList& mesh, double tolerance);

/// For each point, the one that welding would join it to, or itself.
std::vector<std::uint32_t> earliest_within(std::span<const Vec3> points, double tolerance);

}  // namespace cleave::mesh
