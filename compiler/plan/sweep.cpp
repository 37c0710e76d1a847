#include "plan/map_access.h"
#include "plan/rule.h"
#include "plan/walks.h"

namespace cleave::plan {

using namespace ir;

namespace {

/// For a face that the sweep will soon reach, fetches the cell beyond it, unless that is coming anyway.
void prefetch_far_neighbour(const MapAccess& map, const Value& slot, const Value& slots) {
  constexpr std::int64_t darts_of_face = 6;
  constexpr std::int64_t ahead = 40 * darts_of_face;
  constexpr std::int64_t near = 1024;
  map.code.when(both(equal(binary(Op::Remainder, convert(u32, slot), darts_of_face), 0), less(slot + ahead, slots)),
                [&] {
                  const Value across = map.code.let("across", map.link(slot + ahead, 3));
                  map.code.when(less(slot + near, convert(i64, across)), [&] { map.prefetch_tetrahedron(across); });
                });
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

  // A match with no rewritten dart has its old links, so it existed at the start. Only guards must be asked first.
  const Value applied = code.var("applied", integer(0));
  const Value slots = code.let("slots", map.slots());
  map.spend(slots);
  const bool marks_tried = rule.rank > 0 || rule.cells;
  if (marks_tried || rule.rewrites()) code.evaluate(map.routine("cleave_start_sweep"));
  const std::int64_t gone = abi::mark_dead | (rule.rewrites() ? abi::mark_rewritten : 0);
  const bool crosses_faces = layout.module.dimension == 3 && rule.cells && rule.cells->left.cells.size() > 1;
  const auto for_each_orbit = [&](const BodyOf& body) {
    code.count("dart", integer(0), slots, [&](const Value& slot) {
      if (crosses_faces) prefetch_far_neighbour(map, slot, slots);
      code.when(negation(has_any(map.marks(slot), gone | (marks_tried ? abi::mark_tried : 0))),
                [&] { body(convert(u32, slot)); });
    });
  };
  const auto apply = [&](const Value& dart) { code.increase(applied, convert(i64, applies(InSweep, dart))); };
  if (rule.guards.empty()) {
    for_each_orbit(apply);
  } else {
    const Value darts = map.reserve("darts", SweepDarts, slots);
    const Value count = code.var("count", integer(0));
    for_each_orbit([&](const Value& dart) {
      code.assign(element(darts, count), dart);
      code.increase(count, convert(i64, applies(Probe, dart)));
    });
    for_each_listed(code, "dart", darts, count, [&](const Value& dart) {
      code.when(negation(has_any(map.marks(dart), gone)), [&] { apply(dart); });
    });
  }
  code.give(applied);
  return code.finish();
}

}  // namespace cleave::plan
