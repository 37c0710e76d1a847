#pragma once

#include "mesh/cell_list.h"

namespace cleave::mesh {

/// Joins each point to the earliest remaining one within `tolerance`, whose place and data stay. No point moves further
/// than that. Returns the number of points that are gone.
std::size_t weld(CellList& mesh, double tolerance);

}  // namespace cleave::mesh
