#pragma once

#include <filesystem>
#include <string_view>

namespace cleave::io {

/// The file appears whole or not at all. Throws InputError if it cannot be written.
void write_atomically(const std::filesystem::path& path, std::string_view content);

}  // namespace cleave::io
