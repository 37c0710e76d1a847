#include "plan/row.h"

#include <algorithm>

namespace cleave::plan {

using namespace ir;

Row::Row(const MapAccess& map, const Value& row)
    : map_(map), row_(row), hook_(map.code.let("hook", element(row, 0))), paths_{{hook_, ""}} {}

std::optional<std::string> Row::path_to(const Value& dart) const {
  const auto found = paths_.find(dart);
  return found == paths_.end() ? std::nullopt : std::optional(found->second);
}

Value Row::follow(const Value& dart, int dimension) {
  Value next = map_.code.let("dart", map_.link(dart, dimension));
  if (const std::optional<std::string> path = path_to(dart)) {
    const std::string digit = std::to_string(dimension);
    paths_[next] = path->ends_with(digit) ? path->substr(0, path->size() - 1) : *path + digit;
  }
  return next;
}

std::optional<int> Row::column_of(int embedding, const Value& dart) {
  const std::optional<std::string> path = path_to(dart);
  if (!path) return std::nullopt;
  Entry entry{*path, map_.layout.table_of_embedding(embedding)};
  while (!entry.path.empty() && map_.layout.tables[entry.table].contains(entry.path.back() - '0'))
    entry.path.pop_back();
  if (std::ranges::count(entries_, entry) == 0) entries_.push_back(entry);
  return 1 + static_cast<int>(std::ranges::find(entries_, entry) - entries_.begin());
}

Parts Row::values(int embedding, const Value& dart) {
  const std::optional<int> column = column_of(embedding, dart);
  if (!column) return map_.values(embedding, dart);
  // One variable for each use, which the back end merges: a use may lie in a branch.
  return map_.values_of_cell(embedding, map_.code.let("cell", element(row_, *column)));
}

}  // namespace cleave::plan
