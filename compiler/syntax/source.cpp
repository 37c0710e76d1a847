#include "syntax/source.h"

namespace cleave::syntax {

std::string_view Source::line(std::size_t number) const {
  std::string_view rest = text;
  for (; number > 1; --number) {
    const std::size_t end = rest.find('\n');
    if (end == std::string_view::npos) return {};
    rest.remove_prefix(end + 1);
  }
  return rest.substr(0, rest.find('\n'));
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

std::string to_string(const Span& span) {
  return span.source->name + ":" + std::to_string(span.line) + ":" + std::to_string(span.column);
}

}  // namespace cleave::syntax
