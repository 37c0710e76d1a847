#include "plan/rule.h"

#include <optional>
#include <vector>

#include "plan/conditions.h"
#include "plan/derived.h"
#include "plan/find_match.h"
#include "plan/linear_corners.h"
#include "plan/prefetch.h"
#include "plan/rewrite.h"
#include "plan/settings.h"
#include "plan/triangle.h"

namespace cleave::plan {

using namespace ir;

namespace {

/// What a rule's function is called with, after the context.
struct RuleArguments {
  Value mode;
  std::vector<Value> hooks;
  std::vector<Parts> parameters;
};

RuleArguments declare_rule_arguments(Builder& code, const check::Rule& rule) {
  RuleArguments arguments;
  arguments.mode = code.parameter("mode", u32);
  for (const int hook : rule.hooks) {
    arguments.hooks.push_back(code.parameter("hook_" + rule.nodes[hook].name, dart_index_type));
  }
  arguments.parameters = declare_parameters(code, rule, dart_index_type);
  return arguments;
}

/// One application, from the match to the return. It first does all that can refuse or fail, on the untouched map,
/// and only then writes. So only a rule with postconditions ever has anything to undo.
void emit_application(MapAccess& map, const check::Rule& rule, const RuleArguments& arguments,
                      const std::optional<FixedOrbit>& fixed) {
  Builder& code = map.code;
  ExpressionEmitter expressions(map, rule, arguments.parameters);

  // Find out whether the rule applies. That is all that a probe asks.
  Match match = find_match(map, rule, arguments.mode, arguments.hooks, fixed);
  check_guards(match, expressions);
  mark_symmetric_hooks(match, arguments.mode);
  code.if_then(equal(arguments.mode, Probe), [&] { code.return_value(integer(abi::none)); });

  // Evaluate everything that reads the old map.
  const std::vector<PendingValue> pending = evaluate_settings(match, expressions);
  if (!rule.yields.empty()) match.bind_nodes(expressions, match.positions.whole());
  const Body emit_yield = expressions.prepare_yield(rule.yields);
  Postconditions postconditions(match, expressions);
  postconditions.prepare();

  // Change the map, and take the change back if a postcondition fails.
  LinearCorners corners(match);
  corners.note();
  if (rule.rewrites()) rewrite_match(match, vertex_points(map.layout, pending));
  store_settings(match, pending, Carriers::AllButCorners);
  corners.follow();
  store_settings(match, pending, Carriers::Corners);
  derive_around_match(match);
  postconditions.check();

  // The application now stands, so others may hear of it.
  emit_yield();
  code.increment(map.applied_count());
  if (map.layout.has_watchers) announce_changed_cells(match);

  if (rule.returned == check::no_node) {
    code.return_value(integer(abi::none));
  } else {
    code.return_value(map.handle_of(match.dart(rule.returned, integer(0))));
  }
}

}  // namespace

///     if (the hook is a triangle) the application, unrolled             only for a small rule on a face
///     the application
Function rule_function(Layout& layout, int index) {
  const check::Rule& rule = layout.module.rules[index];

  Builder code(layout.rule_name(index), i64, rule.documentation);
  MapAccess map(layout, code);
  const RuleArguments arguments = declare_rule_arguments(code, rule);
  map.pin_addresses();
  prefetch_for_later_application(map, rule, arguments.hooks);

  if (is_worth_unrolling(layout.module, rule)) {
    if_triangle(map, rule.nodes[rule.hooks[0]], arguments.hooks[0], [&](const FixedOrbit& triangle) {
      // A rewrite pins the addresses anew, in variables that the code after this branch cannot see.
      MapAccess map_in_branch = map;
      emit_application(map_in_branch, rule, arguments, triangle);
    });
  }
  emit_application(map, rule, arguments, std::nullopt);

  return code.finish();
}

}  // namespace cleave::plan
