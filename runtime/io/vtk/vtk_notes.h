/// \file
/// What a reader of VTK has left out, counted by kind.
#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "io/scanner.h"

namespace cleave::io {

class VtkNotes {
 public:
  /// `kind` is a literal. The first example of each kind is shown, unless it is empty.
  void add(std::string_view kind, const std::string& example, std::size_t count = 1) {
    if (count == 0) return;
    Found& found = kinds_[kind];
    if (found.count == 0) found.example = example;
    found.count += count;
  }

  /// The example is a name from the file.
  void add_named(std::string_view kind, std::string_view name) { add(kind, "'" + excerpt(name) + "'"); }

  std::vector<std::string> texts() const {
    std::vector<std::string> all;
    all.reserve(kinds_.size());
    for (const auto& [kind, found] : kinds_) {
      std::string& text = all.emplace_back(std::string(kind) + ": " + std::to_string(found.count));
      if (!found.example.empty()) text += ", such as " + found.example;
    }
    return all;
  }

  // The kinds that both the legacy and the XML formats have.
  static constexpr std::string_view no_numbers = "arrays that hold no numbers, left out";
  static constexpr std::string_view field_data = "arrays of field data, which is on no points or cells, left out";
  static constexpr std::string_view component_names = "arrays whose components lose their names";

 private:
  struct Found {
    std::size_t count = 0;
    std::string example;
  };

  std::map<std::string_view, Found> kinds_;
};

}  // namespace cleave::io
