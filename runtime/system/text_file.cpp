#include "system/text_file.h"

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <memory>
#include <string_view>

#include "cleave/error.h"
#include "gmap/large_arrays.h"

namespace cleave::system {
namespace {

void append_utf8(std::string& text, char32_t code) {
  const int extra =
      static_cast<int>(code >= 0x80) + static_cast<int>(code >= 0x800) + static_cast<int>(code >= 0x10000);
  constexpr std::array<char32_t, 4> leads{0, 0xC0, 0xE0, 0xF0};
  text += static_cast<char>(leads[extra] | code >> (6 * extra));
  for (int k = extra - 1; k >= 0; --k) text += static_cast<char>(0x80U | (code >> (6 * k) & 0x3FU));
}

std::string from_utf16(std::string_view bytes, bool big_endian) {
  const auto unit = [&](std::size_t at) -> char32_t {
    return static_cast<unsigned char>(bytes[at + (big_endian ? 0 : 1)]) << 8U |
           static_cast<unsigned char>(bytes[at + (big_endian ? 1 : 0)]);
  };
  std::string text;
  for (std::size_t at = 0; at + 1 < bytes.size(); at += 2) {
    char32_t code = unit(at);
    if (code >> 10U == 0x36 && at + 3 < bytes.size() && unit(at + 2) >> 10U == 0x37) {
      at += 2;
      code = 0x10000 + ((code & 0x3FFU) << 10U | (unit(at) & 0x3FFU));
    }
    append_utf8(text, code);
  }
  return text;
}

}  // namespace

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return lower;
}

std::string read_bytes(const std::filesystem::path& path) {
  const auto refuse = [&](const char* cause) { return InputError("cannot read " + path.string() + ": " + cause); };
  std::error_code unknown;
  if (std::filesystem::is_character_file(path, unknown)) throw refuse("it is a device");
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"), std::fclose);
  if (!file) throw refuse(std::strerror(errno));
  std::string bytes;
  constexpr const char* too_large = "it is larger than the limit of 4 GB";
  const auto size = std::filesystem::file_size(path, unknown);
  if (!unknown && size > largest_file) throw refuse(too_large);
  if (!unknown) gmap_internal::make_room(bytes, size);
  std::array<char, 1 << 16> block{};
  while (std::feof(file.get()) == 0) {
    bytes.append(block.data(), std::fread(block.data(), 1, block.size(), file.get()));
    if (bytes.size() > largest_file) throw refuse(too_large);
    if (std::ferror(file.get()) != 0) throw refuse(std::strerror(errno));
  }
  return bytes;
}

std::size_t character_size(std::string_view text) {
  const auto byte = [&](std::size_t k) { return static_cast<unsigned char>(text[k]); };
  if (byte(0) < 0x80) return 1;
  if (byte(0) < 0xC2 || byte(0) > 0xF4) return 0;
  const std::size_t size = 2 + static_cast<int>(byte(0) >= 0xE0) + static_cast<int>(byte(0) >= 0xF0);
  if (text.size() < size) return 0;
  char32_t code = byte(0) & (0x7FU >> size);
  for (std::size_t k = 1; k < size; ++k) {
    if ((byte(k) & 0xC0U) != 0x80) return 0;
    code = code << 6U | (byte(k) & 0x3FU);
  }
  const bool overlong = (size == 3 && code < 0x800) || (size == 4 && code < 0x10000);
  const bool surrogate = code >= 0xD800 && code < 0xE000;
  return overlong || surrogate || code > 0x10FFFF ? 0 : size;
}

std::string plain_name(std::string_view name) {
  constexpr std::size_t longest = 200;
  std::string plain;
  while (!name.empty() && plain.size() < longest) {
    const std::size_t size = character_size(name);
    const auto first = static_cast<unsigned char>(name[0]);
    const bool is_forbidden =
        first < ' ' || first == 0x7F || name.starts_with("\xEF\xBF\xBE") || name.starts_with("\xEF\xBF\xBF");
    if (size == 0) {
      append_utf8(plain, first);
    } else {
      plain += is_forbidden ? "_" : name.substr(0, size);
    }
    name.remove_prefix(std::max<std::size_t>(size, 1));
  }
  return plain.empty() ? "data" : plain;
}

std::string decode_text(std::string bytes) {
  // Without a mark, UTF-16 shows by the zero bytes in its first two characters.
  const auto zeros_at = [&](std::size_t k) {
    return bytes.size() >= 4 && bytes[k] == 0 && bytes[k + 2] == 0 && bytes[1 - k] != 0;
  };
  if (bytes.starts_with("\xFF\xFE") || zeros_at(1)) {
    bytes = from_utf16(bytes, false);
  } else if (bytes.starts_with("\xFE\xFF") || zeros_at(0)) {
    bytes = from_utf16(bytes, true);
  }
  std::size_t marks = 0;
  while (bytes.compare(marks, 3, "\xEF\xBB\xBF") == 0) marks += 3;
  bytes.erase(0, marks);
  std::size_t kept = bytes.find('\r');
  if (kept == std::string::npos) return bytes;
  for (std::size_t at = kept; at < bytes.size(); ++at) {
    if (bytes[at] != '\r' || bytes[at + 1] != '\n') bytes[kept++] = bytes[at] == '\r' ? '\n' : bytes[at];
  }
  bytes.resize(kept);
  return bytes;
}

}  // namespace cleave::system
