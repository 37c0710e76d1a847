/// \file
/// The upkeep of every table of cells during a rewrite. Whatever the rule alone decides becomes plain stores; only a
/// cell that may split or merge through links outside the match calls for a search. table_change.h defines the terms.
#pragma once

#include <vector>

#include "plan/settings.h"
#include "plan/table_change.h"

namespace cleave::plan {

/// Call the methods in the order in which they stand.
class CellUpkeep {
 public:
  explicit CellUpkeep(Match& match);

  /// Needed, before any dart is written, if created darts take the places of deleted ones.
  void remember_old_cells();

  /// Emits the stores that put the created darts of one position into old cells. `darts` are the right side's there,
  /// by node.
  void place_created_darts(const Value& position, const std::vector<Value>& darts) const;

  /// Emits the rest, once all links are rewritten: new cells, reshaped ones, and the sizes of those that lose darts.
  void finish(const VertexPoints& points) const;

 private:
  std::vector<TableChange> tables_;
};

}  // namespace cleave::plan
