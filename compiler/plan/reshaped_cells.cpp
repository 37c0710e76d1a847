#include "plan/reshaped_cells.h"

#include <algorithm>
#include <cstdint>
#include <map>
#include <set>
#include <vector>

namespace cleave::plan {

using namespace ir;
using check::Fate;
using check::Region;

namespace {

/// Both cleave_descend and cleave_cut_cells take an array of pairs.
constexpr std::int64_t entries_per_pair = 2;

/// Into how many reshaped regions an old one splits.
std::int64_t count_children(const TableChange& change, const Region& old) {
  return std::ranges::count_if(change.reshaped, [&](const Fate& fate) { return fate.descends_from(old); });
}

/// Where the rule alone decides, new cells replace the old ones, with no search.
///
///     for each piece
///       read the old cells, before any dart is relabelled
///       for each reshaped region
///         cell = cleave_new_cell(its number of darts)
///         cleave_descend(cell, for each parent: its old cell, and into how many that splits)
///         cell_of[dart] = cell                                 for each of its darts
///       take all their darts off the old cells, which frees them
void regroup_cells(const TableChange& change) {
  Builder& code = change.match.map.code;

  std::vector<Region> parents;
  for (const Region& old : change.old_regions) {
    if (count_children(change, old) > 0) parents.push_back(old);
  }
  const Value parent_pairs = code.array("parents", u32, entries_per_pair * std::ssize(parents));

  change.match.positions.for_each_piece(change.reshaped[0].slots, [&](const Piece& piece) {
    std::map<int, Value> old_cells;  // by a region's first node
    for (const Region& parent : parents) {
      old_cells[parent.nodes[0]] = code.let("old_cell", change.old_cell(parent.nodes[0], piece.first));
    }

    for (const Fate& fate : change.reshaped) {
      const Value cell = change.allocate_cell(fate, piece);

      const std::int64_t parent_count = std::ssize(fate.parents);
      for (std::int64_t k = 0; k < parent_count; ++k) {
        const Region& parent = fate.parents[k];
        code.assign(element(parent_pairs, entries_per_pair * k), old_cells.at(parent.nodes[0]));
        code.assign(element(parent_pairs, entries_per_pair * k + 1), constant(u32, count_children(change, parent)));
      }
      code.evaluate(call_routine("cleave_descend", {change.record(), cell, parent_pairs, integer(parent_count)}));

      change.label_darts(fate, piece, cell);
    }

    for (const Region& parent : parents) {
      change.shrink_cell(old_cells.at(parent.nodes[0]), piece.size * std::ssize(parent.nodes));
    }
  });
}

/// Whether the rule only unsews: each piece of one old region falls into two halves, and nothing else is reshaped.
/// The halves may still be one cell, by links outside the match.
bool only_cuts(const TableChange& change) {
  if (change.reshaped.size() != 2) return false;

  const Region& parent = change.reshaped[0].parents[0];
  return std::ranges::all_of(change.reshaped, [&](const Fate& half) {
    const bool has_only_old_darts = half.kept == half.nodes;
    return half.descends_from(parent) && !half.merges && has_only_old_darts && half.slots == parent.slots;
  });
}

/// Tries the runtime's quick search for a cut, and returns the call, which is true if that did the work.
///
///     for each piece: pairs[cuts++] = (a dart of one half, a dart of the other)
///     cleave_cut_cells(pairs, cuts) != 0
Value try_cutting_cells(const TableChange& change) {
  Match& match = change.match;
  Builder& code = match.map.code;

  const Value pairs = match.positions.scratch_darts("pairs", entries_per_pair);
  const Value count = code.var("cuts", integer(0));

  match.positions.for_each_piece(change.reshaped[0].slots, [&](const Piece& piece) {
    for (const int half : {0, 1}) {
      const Value dart = match.dart(change.reshaped[half].nodes[0], piece.first);
      code.assign(element(pairs, count * entries_per_pair + half), dart);
    }
    code.increment(count);
  });

  return not_equal(call_routine("cleave_cut_cells", {change.record(), pairs, count}), 0);
}

/// The general case: the runtime searches from every dart of the reshaped regions.
void search_for_cells(const TableChange& change) {
  std::set<int> nodes;
  for (const Fate& fate : change.reshaped) nodes.insert(fate.nodes.begin(), fate.nodes.end());

  const DartList seeds = change.match.list_darts("seeds", {nodes.begin(), nodes.end()});
  change.match.map.code.evaluate(call_routine("cleave_repair_cells", {change.record(), seeds.darts, seeds.count}));
}

}  // namespace

void update_reshaped_cells(const TableChange& change) {
  if (change.reshaped.empty()) return;

  if (change.is_decided_by_rule) {
    regroup_cells(change);
  } else if (only_cuts(change)) {
    const Value was_cut = try_cutting_cells(change);
    change.match.map.code.if_then(logical_not(was_cut), [&] { search_for_cells(change); });
  } else {
    search_for_cells(change);
  }
}

}  // namespace cleave::plan
