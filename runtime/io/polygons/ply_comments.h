/// \file
/// Reading the comments that ply.h lists. One that makes no sense gets a note, and never refuses a file.
#pragma once

#include <span>
#include <string_view>

#include "io/output.h"

namespace cleave::io::polygons {

/// Adds the catalogue and the labels, and gives fields their earlier form. Each field of the mesh is still one
/// property.
void apply_ply_comments(std::span<const std::string_view> comments, const File& file, mesh::CellList& mesh);

/// The name, or its displaced form if one of the file's own properties has it.
std::string unused_name(const mesh::CellList& mesh, const std::string& name);

}  // namespace cleave::io::polygons
