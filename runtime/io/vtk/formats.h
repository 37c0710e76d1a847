/// \file
/// VTK's legacy and XML formats.
#pragma once

#include <string>

#include "io/output.h"

namespace cleave::io {

mesh::CellList read_vtk(File file);
/// Any of the XML formats: VTU, VTP, VTI, VTR and VTS.
mesh::CellList read_vtu(File file);

std::string write_vtu(const mesh::CellList& mesh, Output& output);
/// Exact numbers are binary and 64 bits wide. Packed ones have 32, which is good enough to look at. Lean ones are exact
/// too, but ints have 32 bits where that is enough.
enum class Encoding { Text, Exact, Packed, Lean };
/// The cells, with the data on points and cells and nothing else.
std::string write_vtu_as(const mesh::CellList& mesh, Encoding encoding);

}  // namespace cleave::io
