#include "plan/derived.h"

#include <algorithm>
#include <cstdint>
#include <set>
#include <vector>

#include "check/expansion.h"
#include "check/lineage.h"
#include "check/regions.h"
#include "plan/walks.h"

namespace cleave::plan {

using namespace ir;

namespace {

void call_derive_function(const MapAccess& map, int embedding, const Value& count) {
  map.code.evaluate(call(nothing, map.layout.derive_name(embedding), {map.context, count}));
}

/// The embeddings whose values the rule may change on darts outside its match: those that it sets, and those whose
/// cells it splits or merges.
std::set<int> changed_embeddings(const check::Module& module, const check::Rule& rule) {
  std::set<int> changed;
  for (const check::Setting& setting : rule.settings) changed.insert(setting.embedding);

  for (int embedding = 0; embedding < std::ssize(module.embeddings); ++embedding) {
    for (const check::Fate& fate : check::fates(rule, module.embeddings[embedding].orbit)) {
      if (fate.kind == check::Fate::Kind::Reshaped) changed.insert(embedding);
    }
  }
  return changed;
}

/// The orbit types along which a change spreads from the match to where a formula can see it. A changed value is seen
/// from all of its cell. New links are seen from all of any cell that the formula counts or compares.
std::set<Orbit> spreading_orbits(const check::Module& module, const check::Expr& formula, const std::set<int>& changed,
                                 bool changes_links) {
  std::set<Orbit> orbits;
  check::visit_expanded(module, formula, [&](const check::Expr& part) {
    const bool reads_changed_value = part.op == check::Op::Read && changed.contains(part.index);
    if (reads_changed_value) orbits.insert(module.embeddings[part.index].orbit);

    // Linear values also change all round a vertex that merges, and all over a cell that lies across a seam.
    if (changes_links && part.op == check::Op::Read &&
        check::is_linear(module.embeddings[part.index], module.dimension)) {
      orbits.insert({Orbit::vertex(module.dimension), module.embeddings[part.index].orbit.with(0)});
    }

    const bool tells_cells_apart = part.op == check::Op::Cells || part.op == check::Op::Same;
    if (changes_links && tells_cells_apart) orbits.insert(part.inner);
  });
  return orbits;
}

/// Puts into a buffer one dart of each `inner` orbit that meets the `outer` orbit of a listed dart. Returns how many.
Value collect_around(const MapAccess& map, std::uint32_t buffer, const DartList& list, Orbit outer, Orbit inner) {
  const std::vector<Value> arguments{integer(buffer), list.darts, list.count, integer(outer.bits), integer(inner.bits)};
  return map.code.let("count", map.call_runtime("cleave_collect_around", arguments));
}

/// All darts of the orbits of the dirty ones.
DartList spread_dirty_darts(const MapAccess& map, const DartList& dirty, Orbit orbit) {
  const Value count = collect_around(map, DirtyDarts, dirty, orbit, Orbit{});
  const Value darts = map.code.let("dirty", map.buffer(DirtyDarts));
  return {.darts = darts, .count = count};
}

/// Derives an embedding again in each of its cells that has a dirty dart.
void derive_dirty_cells(const MapAccess& map, const check::Rule& rule, int embedding, const DartList& dirty) {
  const Orbit cell = map.layout.module.embeddings[embedding].orbit;
  const Value count = collect_around(map, DartsToDerive, dirty, Orbit{}, cell);

  // These cells may lie outside the match, and a rollback must restore them too.
  if (!rule.postconditions.empty()) {
    const Value table = map.table_record(map.layout.table_of_embedding(embedding));
    map.code.evaluate(map.call_runtime("cleave_save_cells", {table, map.buffer(DartsToDerive), count}));
  }

  call_derive_function(map, embedding, count);
}

}  // namespace

Function derive_function(Layout& layout, int embedding) {
  const check::Function& formula = layout.module.functions[*layout.module.embeddings[embedding].formula];

  Builder code(layout.derive_name(embedding), nothing, formula.documentation);
  MapAccess map(layout, code);
  const Value count = code.parameter("count", u32);
  map.pin_addresses();

  // The formula's one parameter is a dart of the cell.
  const Value darts = code.let("darts", map.buffer(DartsToDerive));
  for_each_listed(code, formula.locals[0].name, darts, count, [&](const Value& dart) {
    ExpressionEmitter expressions(map, formula, {Parts{dart}});
    const Parts value = expressions.value(formula.body);
    const Parts places = map.values_at_dart(embedding, dart);
    assign_parts(code, places, value);
  });

  return code.finish();
}

void derive_everywhere(const MapAccess& map) {
  for (const int embedding : map.layout.module.derived) {
    const Orbit cell = map.layout.module.embeddings[embedding].orbit;
    const Value collect = map.call_runtime("cleave_collect_all", {integer(DartsToDerive), integer(cell.bits)});
    const Value count = map.code.let("count", collect);
    call_derive_function(map, embedding, count);
  }
}

/// One list of dirty darts serves all the formulas, and only grows. Each formula comes after those that it reads.
///
///     dirty = the darts of the right side
///     for each derived embedding that the rule can affect
///       for each orbit type along which a change spreads to it: dirty = all darts of the orbits of dirty
///       derive it in each cell that has a dirty dart
void derive_around_match(Match& match) {
  const MapAccess& map = match.map;
  const check::Module& module = map.layout.module;
  const check::Rule& rule = match.rule;

  const std::vector<int> remaining = right_nodes(rule);
  if (remaining.empty()) return;

  std::set<int> changed = changed_embeddings(module, rule);
  DartList dirty;

  for (const int embedding : module.derived) {
    const check::EmbeddingInfo& derived = module.embeddings[embedding];
    const check::Expr& formula = module.functions[*derived.formula].body;
    const std::set<Orbit> orbits = spreading_orbits(module, formula, changed, rule.rewrites());
    if (orbits.empty() && !rule.rewrites()) continue;

    map.code.comment("Derive " + derived.name + " again.");
    if (!dirty.darts) dirty = match.list_darts("dirty", remaining);

    // An orbit within the derived embedding's own cell would lead to no further cell.
    for (const Orbit orbit : orbits) {
      if (!derived.orbit.contains(orbit)) dirty = spread_dirty_darts(map, dirty, orbit);
    }

    derive_dirty_cells(map, rule, embedding, dirty);
    changed.insert(embedding);
  }
}

}  // namespace cleave::plan
