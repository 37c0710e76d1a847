/// \file
/// What a rule does to one table of cells, and the small steps that all of the upkeep shares.
///
/// check/regions.h groups the nodes of each side into *regions*: those that arcs of the table's orbit type connect.
/// The darts of a region's nodes in one Piece lie in one cell. The *fate* of a region of the right side says whether
/// its cells are preserved, new, or reshaped, that is, split or merged; its *parents* are regions of the left side.
#pragma once

#include <map>
#include <vector>

#include "check/regions.h"
#include "plan/match.h"

namespace cleave::plan {

class TableChange {
 public:
  /// Emits nothing.
  TableChange(Match& rule_match, int table_number);

  /// Emits loads of the left side's cells, which old_cell() gives from then on. For a rule of one position.
  void remember_old_cells();
  /// The cell that a dart of the left side lay in. Unless remembered, it is right only until that dart is relabelled.
  Value old_cell(int node, const Value& position) const;

  /// The table's abi::Cells*, for routines.
  Value record() const { return match.map.table_record(table); }
  /// Emits the allocation of a cell as large as one piece of a region. Its values are not filled in.
  Value allocate_cell(const check::Region& region, const Piece& piece) const;
  /// Emits the stores that put the darts of one piece of a region into a cell.
  void label_darts(const check::Region& region, const Piece& piece, const Value& cell) const;
  /// Emits the call that takes darts off a cell's size, and frees the cell if none are left.
  void shrink_cell(const Value& cell, const Value& dart_count) const;

  Match& match;
  int table;
  Orbit orbit;
  std::vector<check::Region> old_regions;
  std::vector<check::Fate> fates;
  std::vector<check::Fate> reshaped;  // those of the fates that are of this kind
  /// Whether the rule alone says how cells split and merge. Otherwise it depends on links outside the match.
  bool is_decided_by_rule = false;

 private:
  std::map<int, Value> remembered_;  // by node
};

}  // namespace cleave::plan
