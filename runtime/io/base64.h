#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>

namespace cleave::io {

inline void append_base64(std::string& text, std::string_view bytes) {
  // Two digits for each twelve bits.
  static constexpr auto pairs = [] {
    constexpr std::string_view digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    std::array<std::array<char, 2>, 4096> all{};
    for (std::size_t k = 0; k < all.size(); ++k) all[k] = {digits[k / 64], digits[k % 64]};
    return all;
  }();
  const auto encode = [](const char* from, char* to) {
    const auto byte = [&](int k) -> std::uint32_t { return static_cast<unsigned char>(from[k]); };
    const std::uint32_t group = byte(0) << 16 | byte(1) << 8 | byte(2);
    std::memcpy(to, pairs[group >> 12].data(), 2);
    std::memcpy(to + 2, pairs[group & 4095].data(), 2);
  };
  const std::size_t start = text.size();
  const std::size_t groups = bytes.size() / 3;
  text.resize(start + (bytes.size() + 2) / 3 * 4);
  char* const out = text.data() + start;
  for (std::size_t k = 0; k < groups; ++k) encode(bytes.data() + 3 * k, out + 4 * k);
  if (bytes.size() % 3 == 0) return;
  std::array<char, 3> last{};
  const std::size_t left = bytes.copy(last.data(), 2, 3 * groups);
  encode(last.data(), out + 4 * groups);
  std::fill(out + 4 * groups + left + 1, out + 4 * groups + 4, '=');
}

}  // namespace cleave::io
