/// \file
/// What a VTU holds besides cells and the data on points and cells, in the ways of vtk_conventions.h.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "io/output.h"

namespace cleave::io {

struct VtuExtras {
  // Further point data.
  std::vector<mesh::Field> from_corners;     // corner data that has no seam
  std::vector<mesh::Field> copies;           // such as nx, ny and nz as one array
  std::string normals, texture_coordinates;  // the names of the arrays that ParaView is to use, if any

  std::span<const mesh::TaggedFacet> facets;  // which follow the cells
  std::vector<mesh::Field> cell_data;         // if there are facets: the mesh's with rows for them, and their tags

  std::vector<std::pair<std::string, std::int64_t>> label_names;  // arrays of field data
};

/// Tells the output what of all this it keeps. The result refers to the mesh.
VtuExtras find_vtu_extras(const mesh::CellList& mesh, Output& output);

}  // namespace cleave::io
