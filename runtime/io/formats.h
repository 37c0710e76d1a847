/// \file
/// One function for each format and direction. A reader takes the file's bytes, and throws InputError.
#pragma once

#include <filesystem>
#include <string>

#include "io/cell_list.h"

namespace cleave::io {

CellList read_obj(const std::filesystem::path& path, std::string bytes);
CellList read_off(const std::filesystem::path& path, std::string bytes);
CellList read_ply(const std::filesystem::path& path, std::string bytes);
CellList read_gmsh(const std::filesystem::path& path, std::string bytes);
/// Takes either of the .node and the .ele file, and reads the other beside it.
CellList read_tetgen(const std::filesystem::path& path, std::string bytes);

/// These two take polygons only.
std::string write_obj(const CellList& mesh);
std::string write_ply(const CellList& mesh);
std::string write_vtu(const CellList& mesh);

/// The native format, as docs/formats.md defines it.
inline constexpr std::string_view gmap_signature = "\x89GMAP\r\n\x1a";
GMap read_gmap(const std::filesystem::path& path, std::string bytes);
std::string write_gmap(const GMap& map);

}  // namespace cleave::io
