/// \file
/// One row of an interaction's table: its hook, and each cell that the rule reads or sets at a fixed path from there.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "plan/map_access.h"

namespace cleave::plan {

/// Columns are added as the code that needs them is generated. A path is a digit for each link.
class Row {
 public:
  struct Entry {
    std::string path;
    int table = 0;
    bool operator==(const Entry&) const = default;
  };

  Row(const MapAccess& map, const ir::Value& row);

  ir::Value hook() const { return hook_; }
  ir::Value follow(const ir::Value& dart, int dimension);
  /// The path to a dart that hook() or follow() gave.
  std::optional<std::string> path_to(const ir::Value& dart) const;
  /// The position in the row of an embedding's cell, if the dart is at a fixed path.
  std::optional<int> column_of(int embedding, const ir::Value& dart);
  Parts values(int embedding, const ir::Value& dart);

  /// Those after the hook.
  const std::vector<Entry>& entries() const { return entries_; }

 private:
  const MapAccess& map_;
  ir::Value row_, hook_;
  std::map<ir::Value, std::string> paths_;
  std::vector<Entry> entries_;
};

}  // namespace cleave::plan
