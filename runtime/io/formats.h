/// \file
/// One function for each format and direction. A reader throws InputError, with the file, the place and the cause.
#pragma once

#include <optional>
#include <string>

#include "mesh/cell_list.h"

namespace cleave::io {

struct File {
  std::string name;  // for messages
  std::string bytes;
};

mesh::CellList read_obj(File file);
mesh::CellList read_off(File file);
mesh::CellList read_ply(File file);
mesh::CellList read_stl(File file);
mesh::CellList read_gmsh(File file);
mesh::CellList read_medit(File file);
mesh::CellList read_vtk(File file);
mesh::CellList read_vtu(File file);
mesh::CellList read_tetgen(File nodes, File elements);
mesh::CellList read_elmer(File nodes, File elements, std::optional<File> header, std::optional<File> boundary);

/// Whether the size is the one that the count in the header gives.
bool is_binary_stl(std::string_view bytes);

// These three take polygons only. OBJ writes `tag` as groups, and no other data.
std::string write_obj(const mesh::CellList& mesh);
std::string write_off(const mesh::CellList& mesh);
std::string write_ply(const mesh::CellList& mesh);
/// Takes triangles only.
std::string write_stl(const mesh::CellList& mesh);
// These two take no polyhedra, and no polygons of more than four sides. MEDIT writes only `tag` and `marker`.
std::string write_gmsh(const mesh::CellList& mesh);
std::string write_medit(const mesh::CellList& mesh);
std::string write_vtu(const mesh::CellList& mesh);
/// Exact numbers are binary and 64 bits wide. Packed ones have 32, which is good enough to look at.
enum class Encoding { Text, Exact, Packed };
std::string write_vtu_as(const mesh::CellList& mesh, Encoding encoding);

/// The native format, as docs/formats.md defines it.
inline constexpr std::string_view gmap_signature = "\x89GMAP\r\n\x1a";
GMap read_gmap(const File& file);
std::string write_gmap(const GMap& map);

}  // namespace cleave::io
