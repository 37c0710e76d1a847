/// \file
/// The one place where users' files are read.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace cleave::system {

/// In bytes.
inline constexpr std::size_t largest_file = std::size_t{4} << 30;

/// Throws InputError, with the cause, if the file cannot be read.
std::string read_bytes(const std::filesystem::path& path);

/// Drops a byte-order mark, turns UTF-16 into UTF-8, and CRLF and CR into LF. Other bytes stay as they are.
std::string decode_text(std::string bytes);

/// The bytes in the first character of a text that is not empty, or 0 if they are not UTF-8.
std::size_t character_size(std::string_view text);

/// A name from a user's file as short UTF-8 on one line. Bytes that are not UTF-8 are taken for Latin-1.
std::string plain_name(std::string_view name);

/// Of the letters A to Z alone, whatever the locale.
std::string lower_case(std::string_view text);

inline std::string read_text(const std::filesystem::path& path) { return decode_text(read_bytes(path)); }

}  // namespace cleave::system
