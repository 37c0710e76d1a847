/// \file
/// The statements between an OBJ file's faces, which say what the faces below them belong to.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/output.h"

namespace cleave::io::polygons {

struct ObjHeading {
  std::size_t cell = 0;  // that it comes before
  std::string_view keyword;
  std::string rest;
};

/// For objects, groups, materials, smoothing groups and tags, in the order of their cells. `materials` has the names
/// that the MTL gave them.
std::vector<ObjHeading> obj_headings(const mesh::CellList& mesh, std::span<const std::string> materials,
                                     Output& output);

}  // namespace cleave::io::polygons
