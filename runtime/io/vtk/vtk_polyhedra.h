/// \file
/// A face that two polyhedra share is stored once, and so is wound the wrong way for one of them.
#pragma once

#include "mesh/cell_list.h"

namespace cleave::io {

/// Reverses faces of a polyhedron so that all are wound counter-clockwise from outside.
void wind_polyhedron(mesh::CellList& mesh, std::size_t cell);

}  // namespace cleave::io
