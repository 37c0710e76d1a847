#pragma once

#include <cstdint>
#include <span>

#include "mesh/cell_list.h"

namespace cleave::mesh {

/// Saves what it can of the data of points that are about to be joined; `earliest` has the point that each one joins.
/// A surface's texture coordinates, normals and colours that differ there go onto its corners, and a point with no
/// marker takes one from those that join it. Any other field that differs gets a note.
void rescue_point_data(CellList& mesh, std::span<const std::uint32_t> earliest);

}  // namespace cleave::mesh
