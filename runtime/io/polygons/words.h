/// \file
/// Names and numbers on one line of text. Unlike Scanner, nothing here refuses a file: a mesh still loads if its
/// appearance is damaged.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace cleave::io::polygons {

std::string_view trimmed(std::string_view text);
/// Removes the first word from a text, and returns it. Empty if there is none.
std::string_view take_word(std::string_view& text);
/// Removes the first line from a text, and returns it without its end.
std::string_view take_line(std::string_view& text);

/// Nothing unless the whole word is a finite number.
std::optional<double> to_real(std::string_view word);
std::optional<std::int64_t> to_whole(std::string_view word);

/// Where a comment starts after a name. That is at a '#' that stands alone, since "Material #25" is a common name.
std::size_t comment_start(std::string_view text);
/// Without such a comment and the blanks at its ends.
std::string_view without_comment(std::string_view text);
/// The name that the rest of a line holds, as short UTF-8. Empty if there is none.
std::string name_in(std::string_view text);
/// As UTF-8 with no control characters, so that it cannot end the line that it is written on.
std::string one_line(std::string_view text);

/// Counts each kind of thing that a reader leaves out, and keeps its first example.
class Tally {
 public:
  /// `kind` must be a literal.
  void add(std::string_view kind, std::string_view example);
  /// The example is an item and its number, which is counted from 0 here and from 1 in the note.
  void add(std::string_view kind, std::string_view item, std::size_t number);
  void report(std::vector<std::string>& notes) const;

 private:
  struct Found {
    std::size_t count = 0;
    std::string example;
  };
  std::map<std::string_view, Found> kinds_;
};

}  // namespace cleave::io::polygons
