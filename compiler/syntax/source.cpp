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

std::string to_string(const Span& span) {
  return span.source->name + ":" + std::to_string(span.line) + ":" + std::to_string(span.column);
}

}  // namespace cleave::syntax
