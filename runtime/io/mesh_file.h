/// \file
/// Mesh files by path. Everything here throws InputError, with the file, the place and the cause.
#pragma once

#include <filesystem>

#include "io/cell_list.h"

namespace cleave::io {

struct FileOptions {
  Warn warn;
};

/// The format is told by the file's first bytes, or else by its extension.
GMap read_mesh(const std::filesystem::path& path, const FileOptions& options = {});

/// The format is told by the extension; .png draws the map. The file appears whole or not at all.
void write_mesh(const GMap& map, const std::filesystem::path& path, const FileOptions& options = {});

/// Refuses, before any work is done, a path that write_mesh could not write for its extension or its folder.
void check_output(const std::filesystem::path& path);

}  // namespace cleave::io
