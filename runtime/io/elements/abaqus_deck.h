/// \file
/// The lines of an Abaqus deck and of the files that it includes: keywords, each with lines of data.
#pragma once

#include <cstdint>
#include <deque>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/output.h"

namespace cleave::io {

struct AbaqusPlace {
  std::uint32_t file = 0, line = 0;
};

/// Names of keywords and parameters are in lower case and have no blanks, as in "endpart".
struct AbaqusKeyword {
  std::string name;
  std::string_view written;  // with its star, for messages
  std::map<std::string, std::string, std::less<>> parameters;
  std::string_view comment;  // the line before, if that is one

  bool has(std::string_view parameter) const { return parameters.contains(parameter); }
  /// Empty if it is not given.
  std::string value(std::string_view parameter) const;
};

/// A name without its quotes.
std::string abaqus_unquoted(std::string_view text);

class AbaqusDeck {
 public:
  explicit AbaqusDeck(File file);

  /// Skips any data before it. *INCLUDE is followed, and never returned.
  std::optional<AbaqusKeyword> next_keyword();
  /// False at the next keyword, or the end.
  bool next_data();

  /// Of the latest line of data, without blanks around them and without empty ones at its end.
  const std::vector<std::string_view>& fields() const { return fields_; }
  bool ends_in_comma() const { return ends_in_comma_; }
  std::int64_t integer(std::size_t field, std::string_view what) const;
  /// 0 if the field is empty or missing.
  double coordinate(std::size_t field) const;
  Vec3 point(std::size_t field) const { return {coordinate(field), coordinate(field + 1), coordinate(field + 2)}; }

  AbaqusPlace place() const { return place_; }
  [[noreturn]] void fail(const std::string& cause) const { fail_at(place_, cause); }
  [[noreturn]] void fail_at(AbaqusPlace place, const std::string& cause) const;

  /// Counts nodes, corners and members of sets, and fails once they are out of proportion to the files' size.
  void count_entries(std::size_t entries, AbaqusPlace place);

  /// Those opened so far.
  std::vector<std::filesystem::path> files() const;

 private:
  struct Source {
    std::string name, text;
  };
  struct Cursor {
    std::uint32_t file = 0, line = 0;
    std::string_view rest;

    std::string_view take_line();
  };

  void look_ahead();
  AbaqusKeyword parse_keyword(std::string_view line);
  void include(const std::string& name);
  std::filesystem::path locate(std::string name) const;

  std::deque<Source> sources_;
  std::map<std::filesystem::path, std::uint32_t> included_;  // to their places in sources_
  std::vector<Cursor> cursors_;                              // the innermost file is last
  std::size_t distinct_bytes_ = 0, included_bytes_ = 0, includes_ = 0, entries_ = 0;

  // At most one of these is set.
  std::optional<AbaqusKeyword> keyword_ahead_;
  std::string_view data_ahead_;
  AbaqusPlace place_ahead_;

  AbaqusPlace place_;
  std::vector<std::string_view> fields_;
  bool ends_in_comma_ = false;
};

}  // namespace cleave::io
