/// \file
/// One row of an interaction's table: its hook, and each cell that the rule reads or sets at a fixed path from there.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "plan/map_access.h"

namespace cleave::plan {

/// Links to follow, with a digit for the dimension of each: "01" is the 0-link and then the 1-link.
using LinkPath = std::string;

inline char link_digit(int dimension) { return static_cast<char>('0' + dimension); }
inline int link_dimension(char digit) { return digit - '0'; }

/// The row that the loop of an interaction is at. It learns its columns from the code that is emitted for it: each
/// cell that is reached by a fixed path gets one, so that the loop need follow no links to find that cell.
class Row {
 public:
  /// A column after the hook's. It holds the cell, in one of the layout's tables, of the dart at the end of a path.
  struct CellColumn {
    LinkPath path;
    int table = 0;
    bool operator==(const CellColumn&) const = default;
  };

  /// `row` points to the row's first entry, the hook.
  Row(const MapAccess& map, const Value& row);

  Value hook() const { return hook_; }
  /// The dart across a link. If the path to `dart` is known, so is the path to this one.
  Value follow(const Value& dart, int dimension);
  /// The path from the hook to a dart that hook() or follow() gave, if it is fixed.
  std::optional<LinkPath> path_to(const Value& dart) const;

  /// The column that holds an embedding's cell at a dart, if the dart's path is fixed. It is added if need be.
  std::optional<int> column_for(int embedding, const Value& dart);
  /// The places of an embedding's value: through the row if possible, and else through the map.
  Parts values_at_dart(int embedding, const Value& dart);

  const std::vector<CellColumn>& cell_columns() const { return cell_columns_; }

 private:
  const MapAccess& map_;
  Value row_;
  Value hook_;
  std::map<Value, LinkPath> paths_;  // darts are told apart by the identity of their IR nodes
  std::vector<CellColumn> cell_columns_;
};

}  // namespace cleave::plan
