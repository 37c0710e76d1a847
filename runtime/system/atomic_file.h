#pragma once

#include <filesystem>
#include <string_view>

namespace cleave::system {

/// The file appears whole or not at all. Throws InputError if it cannot be written.
void write_atomically(const std::filesystem::path& path, std::string_view content);

/// For a file that nobody reads yet, such as one in a Temporary folder. Throws InputError.
void write_plainly(const std::filesystem::path& path, std::string_view content);

}  // namespace cleave::system
