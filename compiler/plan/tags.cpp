#include "plan/tags.h"

#include <optional>

#include "check/pieces.h"

namespace cleave::plan {

using namespace ir;

namespace {

/// The link that crosses a table's cells, if they can have tags. A surface as a 3-map has these on its edges.
std::optional<int> link_across(const TableChange& change) {
  const int dimension = change.match.map.layout.module.dimension;
  if (change.orbit == Orbit::facet(dimension)) return dimension;
  if (change.orbit == Orbit::edge(dimension) && !change.match.rule.cells) return 2;
  return std::nullopt;
}

void call_pass_tags(const TableChange& change, const Value& cell, const std::vector<Value>& sources) {
  Builder& code = change.match.map.code;
  const Value array = code.array_of("wholes", u32, sources.empty() ? std::vector{cell} : sources);  // never of size 0
  code.evaluate(call_routine("cleave_pass_tags", {change.record(), cell, array, integer(std::ssize(sources))}));
}

}  // namespace

NewTags::NewTags(const TableChange& change, const check::Fate& fate) : change_(change) {
  const std::optional<int> across = link_across(change);
  if (!across) return;

  const check::Rule& rule = change.match.rule;
  wholes_ = check::wholes_of(change.match.map.layout.module, rule, fate, *across);
  is_needed_ = wholes_ != check::ancestors(rule, fate, change.orbit);
}

void NewTags::pass(const Value& cell, const Piece& piece) const {
  if (!is_needed_) return;

  std::vector<Value> sources;
  sources.reserve(wholes_.size());
  for (const int node : wholes_) sources.push_back(change_.old_cell(node, piece.first));
  call_pass_tags(change_, cell, sources);
}

RelaidTags::RelaidTags(const TableChange& change) : change_(change) {
  const std::optional<int> across = link_across(change);
  const check::Rule& rule = change.match.rule;

  for (const check::Fate& fate : change.fates) {
    if (!across || !check::is_relaid(rule, fate, *across)) continue;
    Relaid& facet = facets_.emplace_back(Relaid{.fate = &fate});
    if (!rule.is_one_piece(fate.slots)) continue;

    std::vector<Value> sources;
    for (const int node : check::wholes_of(change.match.map.layout.module, rule, fate, *across)) {
      sources.push_back(change.old_cell(node, integer(0)));
    }
    if (sources.empty()) continue;

    facet.holder = change.match.map.code.let("tags", call_routine("cleave_new_cell", {change.record(), integer(1)}));
    call_pass_tags(change, facet.holder, sources);
  }
}

void RelaidTags::pass() const {
  Match& match = change_.match;
  for (const Relaid& facet : facets_) {
    match.positions.for_each_piece(facet.fate->slots, [&](const Piece& piece) {
      const Value dart = match.dart(facet.fate->kept[0], piece.first);
      const Value cell = match.map.code.let("cell", match.map.cell(change_.table, dart));
      call_pass_tags(change_, cell, facet.holder ? std::vector{facet.holder} : std::vector<Value>{});
    });
    if (facet.holder) change_.shrink_cell(facet.holder, integer(1));
  }
}

}  // namespace cleave::plan
