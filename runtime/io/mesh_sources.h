/// \file
/// Which files a mesh is read from.
#pragma once

#include <filesystem>
#include <vector>

namespace cleave::io {

/// The files that read_mesh() would read for this path: several for TetGen and Elmer, in a fixed order. Those that are
/// missing are left out. Throws InputError if one that must be looked into cannot be read.
std::vector<std::filesystem::path> mesh_sources(const std::filesystem::path& path);

}  // namespace cleave::io
