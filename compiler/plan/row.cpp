#include "plan/row.h"

#include <algorithm>

namespace cleave::plan {

using namespace ir;

Row::Row(const MapAccess& map, const Value& row) : map_(map), row_(row), hook_(map.code.let("hook", element(row, 0))) {
  paths_[hook_] = LinkPath();
}

Value Row::follow(const Value& dart, int dimension) {
  // This load goes as dead code if the dart serves only to name cells of the row.
  Value next = map_.code.let("dart", map_.link(dart, dimension));

  std::optional<LinkPath> path = path_to(dart);
  if (!path) return next;

  // To follow a link twice leads back.
  if (path->ends_with(link_digit(dimension))) {
    path->pop_back();
  } else {
    path->push_back(link_digit(dimension));
  }
  paths_[next] = *path;
  return next;
}

std::optional<LinkPath> Row::path_to(const Value& dart) const {
  const auto found = paths_.find(dart);
  if (found == paths_.end()) return std::nullopt;
  return found->second;
}

std::optional<int> Row::column_for(int embedding, const Value& dart) {
  std::optional<LinkPath> path = path_to(dart);
  if (!path) return std::nullopt;

  // Last steps that stay within the cell make no difference. Without them, more uses share a column.
  const int table = map_.layout.table_of_embedding(embedding);
  const Orbit cell = map_.layout.tables[table];
  while (!path->empty() && cell.contains(link_dimension(path->back()))) path->pop_back();

  const CellColumn column{.path = *path, .table = table};
  const auto index = std::ranges::find(cell_columns_, column) - cell_columns_.begin();
  if (index == std::ssize(cell_columns_)) cell_columns_.push_back(column);

  return 1 + static_cast<int>(index);  // column 0 is the hook
}

Parts Row::values_at_dart(int embedding, const Value& dart) {
  const std::optional<int> column = column_for(embedding, dart);
  if (!column) return map_.values_at_dart(embedding, dart);

  // Each use has its own variable, since an earlier one may lie in a branch. The back end merges them.
  const Value cell = map_.code.let("cell", element(row_, *column));
  return map_.values_of_cell(embedding, cell);
}

}  // namespace cleave::plan
