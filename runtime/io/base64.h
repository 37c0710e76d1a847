#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>

namespace cleave::io {

inline void append_base64(std::string& text, std::string_view bytes) {
  constexpr std::string_view digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::size_t end = text.size();
  text.resize(end + (bytes.size() + 2) / 3 * 4, '=');
  for (std::size_t at = 0; at < bytes.size(); at += 3, end += 4) {
    const std::size_t count = std::min<std::size_t>(3, bytes.size() - at);
    std::uint32_t group = 0;
    for (std::size_t k = 0; k < count; ++k) group |= static_cast<unsigned char>(bytes[at + k]) << (16 - 8 * k);
    for (std::size_t k = 0; k <= count; ++k) text[end + k] = digits[group >> (18 - 6 * k) & 63];
  }
}

}  // namespace cleave::io
