#include "check/inheritance.h"

#include <algorithm>

#include "check/expansion.h"
#include "check/expressions.h"
#include "check/facts.h"
#include "check/invariance.h"
#include "check/stability.h"

namespace cleave::check {
namespace {

constexpr Type boolean{Type::Kind::Bool};
constexpr Type real{Type::Kind::Real};
/// How far a recomputed sum of reals may differ, relative to the values nearby: far more than rounding can explain.
constexpr double reduction_tolerance = 1e-9;

class ConditionInheritor {
 public:
  ConditionInheritor(const Reversal& reversal, const std::vector<Recovery>& recoveries, Rule& inverse)
      : reversal_(reversal),
        module_(reversal.module),
        forward_(reversal.forward),
        recoveries_(recoveries),
        inverse_(inverse) {}

  void run() {
    // A guard of the forward rule speaks of the map that the inverse makes. It is hoisted, and tested before the
    // rewrite, if the rule does not change its value.
    bool all_hoisted = true;  // a guard may rely on an earlier one to keep it from failing
    for (const Condition& guard : forward_.guards) {
      const bool wanted = is_inherited(guard.test) && !is_satisfied(guard);
      const bool hoisted =
          wanted && is_stable(module_, forward_, guard.test) && (all_hoisted || !has(guard.test, can_fail));
      if (wanted) {
        std::vector<Condition>& conditions = hoisted ? guards_ : postconditions_;
        conditions.push_back({guard.test, guard.everywhere, {}, true});
      }
      all_hoisted = all_hoisted && hoisted;
    }

    // A postcondition speaks of the map that the inverse finds.
    for (const Condition& postcondition : forward_.postconditions) {
      if (postcondition.earlier.empty() && is_inherited(postcondition.test)) {
        guards_.push_back({postcondition.test, postcondition.everywhere, {}, true});
      }
    }

    for (const Setting& setting : forward_.settings) require_as_set(setting);

    inverse_.guards.insert(inverse_.guards.begin(), guards_.begin(), guards_.end());
    inverse_.postconditions.insert(inverse_.postconditions.begin(), postconditions_.begin(), postconditions_.end());
  }

 private:
  bool has(const Expr& expr, const std::function<bool(const Expr&)>& test) const {
    bool found = false;
    visit_expanded(module_, expr, [&](const Expr& part) { found = found || test(part); });
    return found;
  }

  bool is_ignored(int embedding) const { return std::ranges::count(inverse_.ignored, embedding) > 0; }

  bool is_inherited(const Expr& expr) const {
    return reversal_.can_evaluate(expr) &&
           !has(expr, [&](const Expr& part) { return part.op == Op::Read && is_ignored(part.index); });
  }

  /// Whether the inverse makes a guard true by the way that it gives values.
  bool is_satisfied(const Condition& guard) const {
    if (std::ranges::any_of(recoveries_, [&](const Recovery& recovery) { return recovery.used.contains(&guard); }))
      return true;

    // The nameless embedding stands for those that the module only carries, which `alike` compares too.
    std::vector<EmbeddingInfo> subjects = module_.embeddings;
    subjects.push_back({.orbit = core_of(guard.test).inner});
    return std::ranges::any_of(subjects, [&](const EmbeddingInfo& embedding) {
      const std::vector<Fact> facts = facts_in({guard}, module_, embedding);
      return !facts.empty() && facts[0].other != no_node && are_merged(facts[0].node, facts[0].other, embedding.orbit);
    });
  }

  bool are_merged(int a, int b, Orbit orbit) const {
    return std::ranges::any_of(fates(forward_, orbit), [&](const Fate& fate) {
      return std::ranges::count_if(fate.parents,
                                   [&](const Region& parent) { return parent.contains(a) || parent.contains(b); }) == 2;
    });
  }

  /// The inverse applies only where it finds the value that the forward rule would have set.
  void require_as_set(const Setting& setting) {
    const EmbeddingInfo& embedding = module_.embeddings[setting.embedding];
    const auto solves = [&](const Recovery& recovery) { return recovery.solved.contains(&setting); };
    if (setting.adds || is_ignored(setting.embedding) || !is_inherited(setting.value) ||
        std::ranges::any_of(recoveries_, solves))
      return;

    const std::vector<Region> all = regions(forward_, &Node::right, embedding.orbit);
    const Region& region = *std::ranges::find_if(all, [&](const Region& each) { return each.contains(setting.node); });
    // Where it is unknown which value the rule left, or at which dart it computed it, there is nothing to compare.
    if (is_exposed(module_, forward_, embedding, region) ||
        settings_on(module_, forward_, embedding, region).size() > 1 ||
        !is_uniform(module_, forward_, setting.value, region.slots)) {
      return;
    }

    const bool everywhere = !forward_.is_one_piece(region.slots);
    const Expr found = read(setting.embedding, setting.node);
    const bool order_matters =
        has(setting.value, [](const Expr& part) { return part.op == Op::Cells; }) || (everywhere && region.slots != 0);
    const bool rounds = holds_reals(embedding.type.stored()) && order_matters;
    if (!rounds && is_stable(module_, forward_, setting.value)) {
      guards_.push_back({make_builtin("==", boolean, setting.span, found, setting.value), everywhere, {}, true});
      return;
    }

    // Otherwise the value can be computed only once the old map is back, and is compared with what was found.
    Condition& condition = postconditions_.emplace_back(Condition{{}, everywhere, {}, true});
    const Expr was = remember("was", found, condition);
    condition.test =
        rounds ? is_near(was, setting, all, condition) : make_builtin("==", boolean, setting.span, was, setting.value);
  }

  Expr read(int embedding, int node) const {
    return with_index(
        embedding, make(Op::Read, module_.embeddings[embedding].type, inverse_.span, make_node(node, inverse_.span)));
  }

  Expr remember(const std::string& name, const Expr& value, Condition& condition) {
    const int local = static_cast<int>(inverse_.locals.size());
    inverse_.locals.push_back({name, value.type});
    condition.earlier.push_back(with_index(local, make(Op::Bind, value.type, value.span, value)));
    return with_index(local, make(Op::Local, value.type, value.span));
  }

  /// A sum over an orbit depends, in its last bits, on where the walk began. The scale is that of the values nearby.
  Expr is_near(const Expr& was, const Setting& setting, const std::vector<Region>& nearby, Condition& condition) {
    const Span& span = setting.span;
    const auto size = [&](const Expr& value) {
      return make_builtin(value.type == real ? "abs" : "norm", real, span, value);
    };

    Expr scale = make(Op::Constant, real, span);
    for (const Region& region : nearby)
      scale = make_builtin("+", real, span, scale, size(read(setting.embedding, region.nodes[0])));

    Expr tolerance = make(Op::Constant, real, span);
    tolerance.real = reduction_tolerance;
    return make_builtin("<=", boolean, span, size(make_builtin("-", was.type, span, was, setting.value)),
                        make_builtin("*", real, span, tolerance, remember("scale", scale, condition)));
  }

  const Reversal& reversal_;
  const Module& module_;
  const Rule& forward_;
  const std::vector<Recovery>& recoveries_;
  Rule& inverse_;
  std::vector<Condition> guards_, postconditions_;
};

}  // namespace

void inherit_conditions(const Reversal& reversal, const std::vector<Recovery>& recoveries, Rule& inverse) {
  ConditionInheritor(reversal, recoveries, inverse).run();
}

}  // namespace cleave::check
