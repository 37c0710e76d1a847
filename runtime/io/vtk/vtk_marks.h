/// \file
/// What a VTK file says about the meaning of its arrays.
#pragma once

#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "io/vtk/vtk_notes.h"
#include "mesh/appearance.h"

namespace cleave::io {

struct VtkMarks {
  /// Bytes run to 255, and reals to 1.
  void mark_colours(const std::string& array, bool on_points, Scalar type);

  // Arrays, by name.
  std::string texture_coordinates, normals;  // of point data
  std::string colours;
  mesh::Carrier colour_carrier = mesh::Carrier::Point;
  double white = 1;  // the brightest value of those colours
  std::set<std::string> on_corners;

  /// The name and the value of each array of field data that names a label; see vtk_conventions.h.
  std::vector<std::pair<std::string, double>> label_names;
};

/// Whether such an array may have this name.
bool is_label_name(std::string_view array);

/// Gives a whole mesh its tagged facets, corner data and names. Marked texture coordinates, normals and colours of a
/// surface stay as they are, and are copied to its corners if mesh/appearance.h would not find them.
void apply_marks(const VtkMarks& marks, mesh::CellList& mesh, VtkNotes& notes);

}  // namespace cleave::io
