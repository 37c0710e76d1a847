/// \file
/// VTK's legacy and XML formats.
#pragma once

#include <string>

#include "io/output.h"

namespace cleave::io {

mesh::CellList read_vtk(File file);
mesh::CellList read_vtu(File file);

std::string write_vtu(const mesh::CellList& mesh, Output& output);
/// Exact numbers are binary and 64 bits wide. Packed ones have 32, which is good enough to look at.
enum class Encoding { Text, Exact, Packed };
std::string write_vtu_as(const mesh::CellList& mesh, Encoding encoding);

}  // namespace cleave::io
