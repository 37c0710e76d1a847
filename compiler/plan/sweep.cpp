#include <algorithm>

#include "plan/map_access.h"
#include "plan/rule.h"
#include "plan/walks.h"

namespace cleave::plan {

using namespace ir;

namespace {

/// A lone hook with no arc fits every orbit of its type.
bool always_applies(const check::Rule& rule) {
  const auto is_matched = [](const check::Node& node) { return node.left.has_value(); };
  return rule.guards.empty() && std::ranges::count_if(rule.nodes, is_matched) == 1 &&
         std::ranges::count(rule.nodes[0].left->arcs, check::no_node) == 4;
}

}  // namespace

Function sweep_function(Layout& layout, int index) {
  const check::Rule& rule = layout.module.rules[index];
  Builder code(layout.sweep_function(index), i64);
  const MapAccess map(layout, code);
  const std::vector<Parts> parameters = declare_parameters(code, rule, i64);
  const auto applies = [&](Mode mode, const Value& hook) {
    Parts arguments{map.context, constant(u32, mode)};
    if (hook) arguments.push_back(hook);
    for (std::size_t k = 0; k < rule.parameter_count; ++k) {
      const bool is_dart = rule.locals[k].type.is(check::Type::Kind::Dart);
      for (const Value& part : parameters[k]) arguments.push_back(is_dart ? map.resolve(part, rule.span) : part);
    }
    return unequal(call(i64, layout.rule_function(index), arguments), abi::no_handle);
  };
  if (rule.hooks.empty()) {
    code.give(convert(i64, applies(Apply, nullptr)));
    return code.finish();
  }

  const Value applied = code.var("applied", integer(0));
  const auto try_at = [&](const Value& dart) {
    const Value untouched =
        rule.rewrites() ? negation(has_any(map.marks(dart), abi::mark_dead | abi::mark_rewritten)) : truth(true);
    code.when(untouched, [&] { code.increase(applied, convert(i64, applies(InSweep, dart))); });
  };
  if (rule.rewrites()) code.evaluate(map.routine("cleave_clear_rewritten"));
  const bool marks_its_orbit = always_applies(rule) && rule.nodes[0].rewritten();
  if (marks_its_orbit || (rule.rank == 0 && rule.guards.empty() && !rule.rewrites())) {
    code.comment("Each dart that is still unmarked starts an orbit.");
    const Value slots = code.let("slots", map.slots());
    map.spend(slots);
    code.count("dart", integer(0), slots, [&](const Value& slot) {
      code.when(rule.rewrites() ? truth(true) : negation(has_any(map.marks(slot), abi::mark_dead)),
                [&] { try_at(convert(u32, slot)); });
    });
    code.give(applied);
    return code.finish();
  }

  const Value count = code.var(
      "count", convert(i64, map.routine("cleave_collect_all", {integer(SweepDarts), integer(rule.hook_orbit().bits)})));
  const Value darts = code.let("darts", map.buffer(SweepDarts));
  if (!always_applies(rule) && (rule.rewrites() || !rule.guards.empty())) {
    code.comment("Keep the matches that exist before the first application.");
    const Value orbits = code.let("orbits", count);
    code.assign(count, integer(0));
    for_each_listed(code, "dart", darts, orbits, [&](const Value& dart) {
      code.assign(element(darts, count), dart);
      code.increase(count, convert(i64, applies(Probe, dart)));
    });
  }
  for_each_listed(code, "dart", darts, count, try_at);
  code.give(applied);
  return code.finish();
}

}  // namespace cleave::plan
