/// \file
/// The formats of numbered elements with tags. docs/groups.md says what becomes of their groups.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/output.h"

namespace cleave::io {

mesh::CellList read_gmsh(File file);
mesh::CellList read_medit(File file);
mesh::CellList read_meshb(File file);
mesh::CellList read_tetgen(File nodes, File elements, std::optional<File> faces = {}, std::optional<File> edges = {});
mesh::CellList read_elmer(File nodes, File elements, std::optional<File> header, std::optional<File> boundary,
                          std::optional<File> names = {});
/// Also opens the files that the deck includes, which must be in its folder or below.
mesh::CellList read_abaqus(File file);

/// Whether the bytes start as binary MEDIT does.
bool is_meshb(std::string_view bytes);
/// The deck and the files that it includes, each once, up to the first that cannot be read.
std::vector<std::filesystem::path> abaqus_sources(File file);

// These take no polyhedra, and no polygons of more than four sides.
std::string write_gmsh(const mesh::CellList& mesh, Output& output);
std::string write_medit(const mesh::CellList& mesh, Output& output);
std::string write_meshb(const mesh::CellList& mesh, Output& output);
std::string write_abaqus(const mesh::CellList& mesh, Output& output);

}  // namespace cleave::io
