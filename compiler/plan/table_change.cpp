#include "plan/table_change.h"

#include <algorithm>

namespace cleave::plan {

using namespace ir;

namespace {

/// Whether every cell that splits or merges lies wholly in the match, and all fall into the same pieces. One loop
/// over those pieces then meets each new cell together with all its parents.
bool reshapes_within_match(const std::vector<check::Fate>& reshaped) {
  const auto fits = [&](const check::Region& region) { return region.closed && region.slots == reshaped[0].slots; };
  return std::ranges::all_of(
      reshaped, [&](const check::Fate& fate) { return fits(fate) && std::ranges::all_of(fate.parents, fits); });
}

}  // namespace

TableChange::TableChange(Match& rule_match, int table_number)
    : match(rule_match),
      table(table_number),
      orbit(match.map.layout.tables[table]),
      old_regions(check::regions(match.rule, &check::Node::left, orbit)),
      fates(check::fates(match.rule, orbit)) {
  for (const check::Fate& fate : fates) {
    if (fate.kind == check::Fate::Kind::Reshaped) reshaped.push_back(fate);
  }
  is_decided_by_rule = reshapes_within_match(reshaped);
}

void TableChange::remember_old_cells() {
  for (const check::Region& region : old_regions) {
    const Value dart = match.dart(region.nodes[0], integer(0));
    const Value cell = match.map.code.let("old_cell", match.map.cell(table, dart));
    for (const int node : region.nodes) remembered_[node] = cell;
  }
}

Value TableChange::old_cell(int node, const Value& position) const {
  if (!remembered_.empty()) return remembered_.at(node);
  return match.map.cell(table, match.dart(node, position));
}

Value TableChange::allocate_cell(const check::Region& region, const Piece& piece) const {
  const Value dart_count = piece.size * std::ssize(region.nodes);
  return match.map.code.let("cell", call_routine("cleave_new_cell", {record(), dart_count}));
}

void TableChange::label_darts(const check::Region& region, const Piece& piece, const Value& cell) const {
  piece.for_each([&](const Value& i) {
    for (const int node : region.nodes) match.map.code.assign(match.map.cell(table, match.dart(node, i)), cell);
  });
}

void TableChange::shrink_cell(const Value& cell, const Value& dart_count) const {
  match.map.code.evaluate(call_routine("cleave_shrink_cell", {record(), cell, dart_count}));
}

}  // namespace cleave::plan
