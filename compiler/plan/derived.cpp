#include "plan/derived.h"

#include <algorithm>
#include <set>

#include "check/expansion.h"
#include "check/regions.h"
#include "plan/walks.h"

namespace cleave::plan {

using namespace ir;

namespace {

void call_derive(const MapAccess& map, int embedding, const Value& count) {
  map.code.evaluate(call(nothing, map.layout.derive_function(embedding), {map.context, map.code.let("count", count)}));
}

/// The embeddings whose values the rule may change on darts outside its match.
std::set<int> changed_embeddings(const check::Module& module, const check::Rule& rule) {
  std::set<int> changed;
  for (const check::Setting& setting : rule.settings) changed.insert(setting.embedding);
  for (int k = 0; k < std::ssize(module.embeddings); ++k) {
    const std::vector<check::Fate> all = fates(rule, module.embeddings[k].orbit);
    if (std::ranges::count(all, check::Fate::Kind::Reshaped, &check::Fate::kind) > 0) changed.insert(k);
  }
  return changed;
}

/// The orbit types along which a change reaches the formula.
std::set<Orbit> carriers(const check::Module& module, const check::Expr& formula, const std::set<int>& changed,
                         bool relinks) {
  std::set<Orbit> orbits;
  check::visit_expanded(module, formula, [&](const check::Expr& part) {
    if (part.op == check::Op::Read && changed.contains(part.index)) orbits.insert(module.embeddings[part.index].orbit);
    if (relinks && (part.op == check::Op::Cells || part.op == check::Op::Same)) orbits.insert(part.inner);
  });
  return orbits;
}

}  // namespace

Function derive_function(Layout& layout, int embedding) {
  const check::Function& formula = layout.module.functions[*layout.module.embeddings[embedding].formula];
  Builder code(layout.derive_function(embedding), nothing, formula.documentation);
  MapAccess map(layout, code);
  const Value count = code.parameter("count", u32);
  map.pin();
  for_each_listed(code, formula.locals[0].name, code.let("darts", map.buffer(ToDerive)), count, [&](const Value& dart) {
    const Parts value = Evaluator(map, formula, {{dart}}).value(formula.body);
    assign_parts(code, map.values(embedding, dart), value);
  });
  return code.finish();
}

void derive_everywhere(const MapAccess& map) {
  for (const int embedding : map.layout.module.derived) {
    const Orbit orbit = map.layout.module.embeddings[embedding].orbit;
    call_derive(map, embedding, map.routine("cleave_collect_all", {integer(ToDerive), integer(orbit.bits)}));
  }
}

/// One list of dirty darts grows from the match, through the orbits of whatever has changed, formula by formula.
void derive_after(const MapAccess& map, const check::Rule& rule, Match& match) {
  const check::Module& module = map.layout.module;
  Builder& code = map.code;
  std::set<int> changed = changed_embeddings(module, rule);
  const std::vector<int> remaining = nodes_where(rule, [](const check::Node& node) { return node.right.has_value(); });
  DartList dirty;
  for (const int embedding : module.derived) {
    const check::EmbeddingInfo& derived = module.embeddings[embedding];
    const std::set<Orbit> orbits = carriers(module, module.functions[*derived.formula].body, changed, rule.rewrites());
    if (remaining.empty() || (orbits.empty() && !rule.rewrites())) continue;
    code.comment("Derive " + derived.name + " again.");
    if (!dirty.darts) dirty = match.list("dirty", remaining);
    const auto collect = [&](std::uint32_t buffer, Orbit outer, Orbit inner) {
      return map.routine("cleave_collect_around",
                         {integer(buffer), dirty.darts, dirty.count, integer(outer.bits), integer(inner.bits)});
    };
    for (const Orbit orbit : orbits) {
      if (derived.orbit.contains(orbit)) continue;
      const Value count = code.let("count", collect(Dirty, orbit, {}));
      dirty = {code.let("dirty", map.buffer(Dirty)), count};
    }
    const Value count = code.let("count", collect(ToDerive, {}, derived.orbit));
    if (!rule.postconditions.empty()) {
      code.evaluate(map.routine("cleave_save_cells",
                                {map.cells(map.layout.table_of_embedding(embedding)), map.buffer(ToDerive), count}));
    }
    call_derive(map, embedding, count);
    changed.insert(embedding);
  }
}

}  // namespace cleave::plan
