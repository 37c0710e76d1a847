/// \file
/// The upkeep of every table of cells. Whatever the rule alone decides becomes plain stores; only a cell that may
/// split or merge through links outside the match calls for a search.
#pragma once

#include <map>
#include <memory>
#include <vector>

#include "plan/match.h"

namespace cleave::plan {

/// The positions that a rule gives to new vertices, by node.
using NewPositions = std::map<int, Parts>;

class TableUpdate;

class CellUpkeep {
 public:
  /// Make it before any dart is written.
  CellUpkeep(const MapAccess& map, const check::Rule& rule, Match& match);
  CellUpkeep(const CellUpkeep&) = delete;
  CellUpkeep& operator=(const CellUpkeep&) = delete;
  ~CellUpkeep();

  /// Emits, for the right side's darts at one position, the stores that put created darts into old cells.
  void adopt(const ir::Value& position, const std::vector<ir::Value>& darts) const;
  /// Emits the rest, once the links are rewritten.
  void finish(const NewPositions& positions);

 private:
  std::vector<std::unique_ptr<TableUpdate>> tables_;
};

}  // namespace cleave::plan
