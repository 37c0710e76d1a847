/// \file
/// The formats of scenes: trees of placed meshes, with materials. docs/gltf.md describes them.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "io/output.h"

namespace cleave::io {

/// The usual extension of the scene format that a file's content shows, if it shows one.
std::optional<std::string> sniff_scene(const std::string& bytes);

/// As text or as GLB, whichever the content is.
mesh::CellList read_gltf(File file);
/// The file itself, and those of its buffers that exist. Throws InputError only if it cannot be opened.
std::vector<std::filesystem::path> gltf_sources(const std::filesystem::path& path);

// These run the program cleave-importer.
mesh::CellList read_fbx(File file);
mesh::CellList read_collada(File file);
mesh::CellList read_3mf(File file);

/// One file that holds its images too: GLB if the output is binary. The cells must be triangles.
std::string write_gltf(const mesh::CellList& mesh, Output& output);

}  // namespace cleave::io
