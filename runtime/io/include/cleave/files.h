/// \file
/// Mesh files, in the formats of docs/formats.md. Link Cleave::io.
#pragma once

#include <filesystem>
#include <optional>

#include "cleave/gmap.h"
#include "cleave/warn.h"

namespace cleave {

struct ReadOptions {
  Warn warn = print_warning;   // is told of each kind of defect that was mended, and of what was left out
  bool strict = false;         // refuse a mesh that has defects
  std::optional<double> weld;  // join points that are at most this far apart
};

struct WriteOptions {
  Warn warn = print_warning;  // is told what the format has no room for
  bool binary = false;        // for the formats that have a binary form as well as text
};

/// The format is told by the file's first bytes, or else by its extension. The map has `position` on its vertices, and
/// the file's other data as embeddings. Throws InputError, with the file, the place in it and the cause.
GMap read_mesh(const std::filesystem::path& path, const ReadOptions& options = {});

/// The format is told by the extension. The file appears whole or not at all, after those that belong beside it, such
/// as an OBJ's materials and images. Throws InputError.
void write_mesh(const GMap& map, const std::filesystem::path& path, const WriteOptions& options = {});

}  // namespace cleave
