/// \file
/// Mesh files by path. Everything here throws InputError, with the file, the place and the cause.
#pragma once

#include <filesystem>
#include <optional>

#include "io/cell_list.h"

namespace cleave::io {

struct ReadOptions {
  Warn warn;
  bool strict = false;         // refuse what would get a warning
  std::optional<double> weld;  // join points that are this near
};

struct WriteOptions {
  Warn warn;
};

/// The format is told by the file's first bytes, or else by its extension.
GMap read_mesh(const std::filesystem::path& path, const ReadOptions& options = {});
/// The same file as it stands, before any map is built. Not for .gmap.
CellList read_cells(const std::filesystem::path& path);

/// The format is told by the extension; .png draws the map. The file appears whole or not at all.
void write_mesh(const GMap& map, const std::filesystem::path& path, const WriteOptions& options = {});
/// What write_mesh would write, for an extension such as ".obj".
std::string mesh_bytes(const GMap& map, const std::string& extension, const Warn& warn);

/// Refuses, before any work is done, a path that write_mesh could not write for its extension or its folder.
void check_output(const std::filesystem::path& path);

}  // namespace cleave::io
