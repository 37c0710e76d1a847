/// \file
/// The one place where users' files are read.
#pragma once

#include <filesystem>
#include <string>

namespace cleave::io {

/// Throws InputError, with the cause, if the file cannot be read.
std::string read_bytes(const std::filesystem::path& path);

/// Drops a byte-order mark, turns UTF-16 into UTF-8, and CRLF and CR into LF. Other bytes stay as they are.
std::string decode_text(std::string bytes);

inline std::string read_text(const std::filesystem::path& path) { return decode_text(read_bytes(path)); }

}  // namespace cleave::io
