/// \file
/// The steps of cleave/files.h, one by one. Everything here throws InputError, with the file, the place and the cause.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "cleave/files.h"
#include "io/output.h"
#include "mesh/cell_list.h"

namespace cleave::io {

/// read_mesh(), which also lists the defects among its warnings.
GMap read_and_list_defects(const std::filesystem::path& path, const ReadOptions& options,
                           std::vector<std::string>& defects);

/// A file as it stands, before any map is built. Not for .gmap.
mesh::CellList read_cells(const std::filesystem::path& path);

/// What write_mesh would write at the output's path, whose extension must be known. It writes nothing.
std::string mesh_bytes(const GMap& map, Output& output);

/// Refuses, before any work is done, a path that write_mesh could not write for its extension or its folder.
/// The caller takes care of `other_extensions` itself.
void check_output(const std::filesystem::path& path, std::span<const std::string_view> other_extensions = {});

}  // namespace cleave::io
