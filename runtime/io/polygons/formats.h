/// \file
/// The plain formats for surfaces. Their writers take polygons only.
#pragma once

#include <string>
#include <string_view>

#include "io/output.h"

namespace cleave::io {

/// OBJ and PLY also read the materials and images that the file names, from beside it.
mesh::CellList read_obj(File file);
mesh::CellList read_off(File file);
mesh::CellList read_ply(File file);
mesh::CellList read_stl(File file);

/// Whether the size is the one that the count in the header gives.
bool is_binary_stl(std::string_view bytes);

std::string write_obj(const mesh::CellList& mesh, Output& output);
std::string write_off(const mesh::CellList& mesh, Output& output);
std::string write_ply(const mesh::CellList& mesh, Output& output);
/// As text, and without materials, whose images would be files beside it.
std::string write_ply(const mesh::CellList& mesh);
/// Takes triangles only. Throws InputError if a coordinate is too large for the binary form.
std::string write_stl(const mesh::CellList& mesh, Output& output);

}  // namespace cleave::io
