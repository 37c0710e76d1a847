#include "plan/sweep.h"

#include <cstdint>
#include <vector>

#include "plan/map_access.h"
#include "plan/prefetch.h"
#include "plan/returned_darts.h"
#include "plan/walks.h"

namespace cleave::plan {

using namespace ir;

namespace {

/// Any application may move the map's arrays, so a sweep never pins their addresses.
class SweepEmitter {
 public:
  SweepEmitter(const MapAccess& map, int index)
      : map_(map),
        code_(map.code),
        rule_(map.layout.module.rules[index]),
        index_(index),
        parameters_(declare_parameters(code_, rule_, dart_handle_type)) {}

  void emit() {
    // A rule with no hook applies just once.
    if (rule_.hooks.empty()) {
      code_.return_value(call_rule(Apply, nullptr));
      return;
    }

    // Darts that the sweep adds beyond this end are not visited.
    applied_ = code_.var("applied", integer(0));
    end_ = code_.let("slots", map_.dart_slots());
    map_.spend_steps(end_);
    if (marks_tried_hooks() || rule_.rewrites()) code_.evaluate(map_.call_runtime("cleave_start_sweep"));

    // A match with no rewritten dart has its old links, so it existed at the start, and one pass will do. But a guard
    // can read what an earlier application has changed, so all guards must be asked first.
    if (rule_.guards.empty()) {
      for_each_untried_hook([&](const Value& dart) { apply_at(dart); });
    } else {
      probe_then_apply();
    }

    code_.return_value(applied_);
  }

 private:
  /// Whether several darts can be the hook of the same match.
  bool marks_tried_hooks() const { return rule_.rank > 0 || rule_.cells; }

  /// The marks of a dart that is no longer what it was at the start.
  std::int64_t stale_marks() const { return abi::mark_dead | (rule_.rewrites() ? abi::mark_rewritten : 0); }

  /// A call of the rule's function that gives 1 if it applied or would apply, and else 0. `hook` may be null.
  Value call_rule(Mode mode, const Value& hook) const {
    Parts arguments{map_.context, constant(u32, mode)};
    if (hook) arguments.push_back(hook);

    // An earlier application may have deleted a dart among the arguments, so its handle is resolved each time.
    for (std::size_t k = 0; k < rule_.parameter_count; ++k) {
      const bool is_handle = rule_.locals[k].type.is(check::Type::Kind::Dart);
      for (const Value& part : parameters_[k]) arguments.push_back(is_handle ? map_.resolve(part, rule_.span) : part);
    }

    const Value result = call(i64, name_at_hooks(map_.layout, index_), arguments);
    return convert(i64, not_equal(result, abi::no_handle));
  }

  void apply_at(const Value& hook) const { code_.increase(applied_, call_rule(InSweep, hook)); }

  ///     for (dart = 0; dart < end; ++dart)
  ///       if (dart is neither stale nor tried) body(dart)
  void for_each_untried_hook(const LoopBody& body) const {
    const std::int64_t skipped = stale_marks() | (marks_tried_hooks() ? abi::mark_tried : 0);

    code_.for_loop("dart", integer(0), end_, [&](const Value& dart) {
      prefetch_ahead_of_sweep(map_, rule_, dart, end_);
      code_.if_then(logical_not(has_any_bit(map_.marks(dart), skipped)), [&] { body(convert(u32, dart)); });
    });
  }

  ///     for each untried hook: darts[count] = hook, count += the probe passes
  ///     for each of these darts that is not stale by now: apply
  void probe_then_apply() const {
    const Value darts = map_.reserve("darts", SweepDarts, end_);
    const Value count = code_.var("count", integer(0));

    // A hook that fails is overwritten by the next, which saves a branch.
    for_each_untried_hook([&](const Value& dart) {
      code_.assign(element(darts, count), dart);
      code_.increase(count, call_rule(Probe, dart));
    });

    for_each_listed(code_, "dart", darts, count, [&](const Value& dart) {
      code_.if_then(logical_not(has_any_bit(map_.marks(dart), stale_marks())), [&] { apply_at(dart); });
    });
  }

  const MapAccess& map_;
  Builder& code_;
  const check::Rule& rule_;
  int index_;
  std::vector<Parts> parameters_;
  Value applied_;  // the count of applications
  Value end_;      // of the darts, at the start
};

}  // namespace

Function sweep_function(Layout& layout, int index) {
  Builder code(layout.sweep_name(index), i64);
  const MapAccess map(layout, code);
  SweepEmitter(map, index).emit();
  return code.finish();
}

}  // namespace cleave::plan
