#pragma once

#include <filesystem>
#include <string>

namespace cleave::io {

/// Throws InputError if the file cannot be read.
std::string read_text(const std::filesystem::path& path);

}  // namespace cleave::io
