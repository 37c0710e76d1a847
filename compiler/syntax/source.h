/// \file
/// Source text, and places in it.
#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace cleave::syntax {

struct Source {
  std::string name;            // as shown in messages
  std::filesystem::path path;  // empty for text that is in no file
  std::string text;            // UTF-8 with LF line ends

  /// Counted from 1, without its line end.
  std::string_view line(std::size_t number) const;
};

/// Lines and columns count from 1; columns and lengths are in characters.
struct Span {
  const Source* source = nullptr;
  std::size_t line = 1, column = 1, length = 1;
};

/// "file:line:column"
std::string to_string(const Span& span);

}  // namespace cleave::syntax
