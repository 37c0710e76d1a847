/// \file
/// What the readers of numbered elements share: notes of what is left out, and the names of groups.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "mesh/cell_list.h"

namespace cleave::io {

/// Without the blanks at both ends.
std::string_view trimmed(std::string_view text);
/// Nothing unless all the text is a whole number.
std::optional<std::int64_t> parse_integer(std::string_view text);

/// Adds the note "WHAT: COUNT", unless the count is 0.
void note_count(mesh::CellList& mesh, const std::string& what, std::size_t count);
/// Adds a note if cells of higher order have lost nodes.
void note_inner_nodes(mesh::CellList& mesh);

/// With their data. The list must have no corner data yet.
void remove_cells(mesh::CellList& mesh, const std::vector<bool>& is_removed);

/// Parts of a file that are left out, such as sections or keywords.
class DroppedParts {
 public:
  void add(std::string_view name);
  bool empty() const { return count_ == 0; }
  /// Their count, and the first few names.
  std::string summary() const;
  /// Adds the note "WHAT: SUMMARY", unless there are none.
  void note(mesh::CellList& mesh, const std::string& what) const;

 private:
  std::vector<std::string> names_;
  bool has_more_names_ = false;
  std::size_t count_ = 0;
};

class GroupNaming {
 public:
  /// `base` is "tag", "facet_tag" or "marker". An empty name, or group 0, is ignored.
  void add(const std::string& base, std::int64_t group, std::string_view name);
  /// As its catalogue, if there are any.
  void give_to(mesh::CellList& mesh) const;

 private:
  mesh::Catalogue catalogue_;
};

}  // namespace cleave::io
