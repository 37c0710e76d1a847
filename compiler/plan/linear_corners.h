/// \file
/// The calls that keep values on corners linear (gmap/corners.h). A map without such values pays one test for each
/// table of corners, and nothing if it has no such table.
#pragma once

#include <vector>

#include "check/lineage.h"
#include "plan/match.h"

namespace cleave::plan {

class LinearCorners {
 public:
  /// Emits nothing.
  explicit LinearCorners(Match& match);

  /// Before the rewrite.
  void note();
  /// After it, once vertices have their new positions, and before the rule's own values for corners are stored.
  void follow();

 private:
  struct Table {
    int number = 0;
    check::Lineage lineage;
    Value darts;  // room for the origins and the reshaped vertices, and later for the heirs
  };

  /// Emits stores of some nodes' darts, node after node, from a row of `darts` on.
  void list(const Value& darts, std::int64_t first_row, const std::vector<int>& nodes) const;

  Match& match_;
  std::vector<Table> tables_;
};

}  // namespace cleave::plan
