/// \file
/// Choosing the properties and comments that a mesh's data becomes in PLY.
#pragma once

#include <list>
#include <span>
#include <string>
#include <vector>

#include "io/output.h"

namespace cleave::io::polygons {

enum class PlyStorage { Byte, Int, Double };

/// The properties that one field becomes.
struct PlyColumns {
  std::vector<std::string> names;
  PlyStorage storage = PlyStorage::Double;
  std::span<const double> values;  // in the mesh or in the layout; one for each name and row
};

struct PlyLayout {
  std::vector<std::string> comments;
  std::vector<PlyColumns> of_vertices, of_faces;
  std::span<const double> texture_coordinates;  // two for each corner; empty unless the faces need `texcoord`
  std::list<std::vector<double>> own_values;
};

/// The mesh must outlive the layout. Materials are left out unless `with_materials`, since their images are files.
PlyLayout lay_out_ply(const mesh::CellList& mesh, Output& output, bool with_materials);

}  // namespace cleave::io::polygons
