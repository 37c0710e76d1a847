#pragma once

#include <map>
#include <string>

#include "mesh/cell_list.h"

namespace cleave::mesh {

/// Counts each kind of trouble in a mesh, and keeps its first example. Messages number cells and points from 1.
class Defects {
 public:
  void note_cell(std::string_view kind, std::size_t cell) {
    if (Found* found = first(kind)) found->example = "cell " + std::to_string(cell + 1);
  }
  void note_points(std::string_view kind, CornerList corners) {
    Found* found = first(kind);
    if (found == nullptr) return;
    found->example = corners.size() == 1 ? "point" : "points";
    if (corners.size() == 2)
      found->example = "edge " + std::to_string(corners[0] + 1) + "-" + std::to_string(corners[1] + 1);
    for (std::size_t k = 0; corners.size() != 2 && k < corners.size() && k < 8; ++k)
      found->example += " " + std::to_string(corners[k] + 1);
  }
  void report(const Warn& warn) const {
    for (const auto& [kind, found] : kinds_)
      warn(std::string(kind) + ": " + std::to_string(found.count) + ", such as " + found.example);
  }

 private:
  struct Found {
    std::size_t count = 0;
    std::string example;
  };

  /// Null unless this is the first of its kind.
  Found* first(std::string_view kind) {
    Found& found = kinds_[kind];
    return found.count++ == 0 ? &found : nullptr;
  }

  std::map<std::string_view, Found> kinds_;  // by literals
};

}  // namespace cleave::mesh
