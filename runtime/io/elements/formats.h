/// \file
/// The formats of numbered elements with tags.
#pragma once

#include <optional>
#include <string>

#include "io/output.h"

namespace cleave::io {

mesh::CellList read_gmsh(File file);
mesh::CellList read_medit(File file);
mesh::CellList read_tetgen(File nodes, File elements);
mesh::CellList read_elmer(File nodes, File elements, std::optional<File> header, std::optional<File> boundary);

// These take no polyhedra, and no polygons of more than four sides.
std::string write_gmsh(const mesh::CellList& mesh, Output& output);
std::string write_medit(const mesh::CellList& mesh, Output& output);

}  // namespace cleave::io
