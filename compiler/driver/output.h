/// \file
/// Results go to standard output, and all else to standard error.
#pragma once

#include <filesystem>
#include <nlohmann/json_fwd.hpp>
#include <string>

#include "cleave/jit.h"

namespace cleave::driver {

/// On one line. Bytes that are not UTF-8 are replaced.
void print_json(const nlohmann::json& object);

/// Refuses, before any work is done, a path that write_mesh_or_picture could not write.
void check_mesh_or_picture(const std::filesystem::path& path);

/// Writes a map in the format of the extension, or draws it for .png.
void write_mesh_or_picture(const GMap& map, const std::filesystem::path& path, bool binary);

}  // namespace cleave::driver
