/// \file
/// Each region of the rule's left side must get its old value back. The ways to that are tried in turn: the
/// embedding's own split and merge clauses, a condition that pins the value, a copy that survived, or a `set` that can
/// be solved for it.
#include "check/recovery.h"

#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <span>

#include "check/expressions.h"
#include "check/facts.h"
#include "check/invariance.h"
#include "check/stability.h"

namespace cleave::check {
namespace {

class Prover {
 public:
  Prover(const Reversal& reversal, const EmbeddingInfo& embedding)
      : reversal_(reversal),
        module_(reversal.module),
        forward_(reversal.forward),
        embedding_(embedding),
        index_(index_of(module_, embedding)),
        is_own_(index_ && can_see(reversal.inverse, *index_)),
        split_(embedding.split.value_or(Split::Copy)),
        merge_(embedding.merge.value_or(Merge::Mean)),
        equal_(module_, forward_, embedding),
        forward_fates_(fates(forward_, embedding.orbit)),
        inverse_fates_(fates(reversal.inverse, embedding.orbit)) {}

  Recovery run() {
    recovery_.verdict.embedding = embedding_.name;
    for (const Fate& old : inverse_fates_) {
      const Certainty certainty = restore(old);
      if (certainty > recovery_.verdict.certainty)
        recovery_.verdict = {embedding_.name, certainty, explain(old), old.nodes[0]};
    }

    if (recovery_.verdict.certainty == Certainty::Rounded) recovery_.verdict.cause = explain_rounding();
    return std::move(recovery_);
  }

 private:
  // `old` is a region of the forward rule's left side, as the inverse makes it.
  Certainty restore(const Fate& old) {
    // The author's own `set` is taken on trust, unless it repeats what a condition says.
    for (const Setting* own : settings_on(module_, reversal_.inverse, embedding_, old)) {
      if (own->derived) continue;
      const std::optional<Expr> value = pinned_value(old);
      return value && !own->adds && same_expression(*value, own->value) ? Certainty::Exact : Certainty::Assumed;
    }

    if (const std::optional<Certainty> certainty = by_clauses(old)) return *certainty;
    // An embedding that the module only carries cannot be named in a `set`, and a lossy one asks for none.
    if (!index_ || (!is_own_ && embedding_.is_lossy)) return Certainty::Lost;
    if (const std::optional<Certainty> certainty = by_subtracting(old)) return *certainty;

    std::optional<Expr> value = pinned_value(old);
    if (!value) value = surviving_copy(old);
    if (!value) return by_solving(old).value_or(Certainty::Lost);
    set(old, std::move(*value));
    return Certainty::Exact;
  }

  const Fate& forward_fate(const Region& region) const {
    return *std::ranges::find_if(forward_fates_, [&](const Fate& fate) { return fate.contains(region.nodes[0]); });
  }
  bool is_set(const Fate& fate) const { return !settings_on(module_, forward_, embedding_, fate).empty(); }
  bool is_exposed(const Fate& fate) const { return check::is_exposed(module_, forward_, embedding_, fate); }

  /// Whether the forward rule leaves a region with an exact copy of the old value.
  bool holds_copy(const Fate& fate, const Fate& old) const {
    if (is_set(fate) || equal_.common_group(fate) != equal_.group_of(old.nodes[0])) return false;
    return fate.kind == Fate::Kind::Preserved || (split_ == Split::Copy && (!fate.merges || merge_ != Merge::Sum));
  }

  Expr read(int embedding, int node) const {
    const Span& span = reversal_.inverse.span;
    return with_index(embedding, make(Op::Read, module_.embeddings[embedding].type, span, make_node(node, span)));
  }
  void set(const Fate& old, Expr value, bool adds = false) {
    recovery_.settings.push_back({old.nodes[0], *index_, adds, std::move(value), reversal_.inverse.span, true});
  }

  std::optional<Certainty> by_clauses(const Fate& old) {
    const auto all_children = [&](const auto& test) {
      return !old.parents.empty() &&
             std::ranges::all_of(old.parents, [&](const Region& child) { return test(forward_fate(child)); });
    };

    // Every piece holds a copy, and any merge but a sum gives a copy back.
    if (all_children([&](const Fate& child) { return holds_copy(child, old); })) {
      const bool needs_help = old.merges && is_own_ && (!embedding_.merge || merge_ == Merge::Sum);
      if (needs_help) take_first_of_equals(old);
      if (needs_help || !old.merges || merge_ != Merge::Sum) return Certainty::Exact;

      if (index_ && !embedding_.is_lossy && has_distinct_pieces(old)) {
        sum_unless_equal(old);
        return Certainty::Exact;
      }
    }

    // Shares add up to the whole.
    const auto is_share = [&](const Fate& child) { return !is_set(child) && !child.merges; };
    if (split_ == Split::Share && merge_ == Merge::Sum && all_children(is_share)) return Certainty::Rounded;

    if (all_children([&](const Fate& child) { return is_extreme_flag(child); })) return Certainty::Exact;
    return std::nullopt;
  }

  /// With no clause to merge the copies back into one, the inverse requires them to agree.
  void take_first_of_equals(const Fate& old) {
    const Expr first = read(*index_, old.parents[0].nodes[0]);
    set(old, first);
    for (std::size_t k = 1; k < old.parents.size(); ++k) {
      const Expr agree =
          make_builtin("==", {Type::Kind::Bool}, first.span, first, read(*index_, old.parents[k].nodes[0]));
      recovery_.guards.push_back({agree, true, {}, true});
    }
  }

  /// Whether the cells that merge into a region are its parents, one of each, so that an expression can add them.
  static bool has_distinct_pieces(const Fate& old) {
    return std::ranges::all_of(old.parents,
                               [&](const Region& piece) { return piece.closed && piece.slots == old.slots; });
  }

  /// An imported inverse may not refuse copies that have come to differ. It adds those, as the clause says.
  void sum_unless_equal(const Fate& old) {
    constexpr Type boolean{Type::Kind::Bool};
    const Expr first = read(*index_, old.parents[0].nodes[0]);
    Expr are_equal = make_bool(true, first.span);
    Expr sum = first;
    for (const Region& piece : std::span(old.parents).subspan(1)) {
      const Expr next = read(*index_, piece.nodes[0]);
      are_equal = make(Op::And, boolean, first.span, are_equal, make_builtin("==", boolean, first.span, first, next));
      sum = make_builtin("+", embedding_.type, first.span, sum, next);
    }
    set(old, make(Op::Conditional, embedding_.type, first.span, are_equal, first, sum));
  }

  /// If the inverse requires false of a flag that merged by `max`, then all that merged were false; likewise for `min`.
  bool is_extreme_flag(const Fate& fate) const {
    if (!embedding_.type.is(Type::Kind::Bool) || is_set(fate) || split_ != Split::Copy) return false;
    if (merge_ != Merge::Max && merge_ != Merge::Min) return false;
    return std::ranges::any_of(
        facts_in(conjuncts(reversal_.inverse.guards), module_, embedding_), [&](const Fact& fact) {
          return fate.contains(fact.node) && (fact.everywhere || forward_.is_one_piece(fate.slots)) && fact.value &&
                 fact.value->op == Op::Constant && (fact.value->integer != 0) == (merge_ == Merge::Min);
        });
  }

  bool is_known_afterwards(const Expr& expr) const {
    return reversal_.can_evaluate(expr) && is_stable(module_, forward_, expr);
  }

  /// Undoes each `+=` on a cell that the rule preserves.
  std::optional<Certainty> by_subtracting(const Fate& old) {
    const auto is_reshaped = [](const Fate& fate) { return fate.kind == Fate::Kind::Reshaped; };
    if (old.kind != Fate::Kind::Preserved || std::ranges::any_of(forward_fates_, is_reshaped)) return std::nullopt;

    const Fate& fate = forward_fate(old.parents[0]);
    const std::vector<const Setting*> settings = settings_on(module_, forward_, embedding_, fate);
    const auto can_undo = [&](const Setting* setting) {
      return setting->adds && is_known_afterwards(setting->value) &&
             is_uniform(module_, forward_, setting->value, fate.slots);
    };
    const auto overwrites = [&](const Setting& setting) { return setting.embedding == index_ && !setting.adds; };
    if (!std::ranges::all_of(settings, can_undo) ||
        (is_exposed(fate) && std::ranges::any_of(forward_.settings, overwrites)))
      return std::nullopt;

    for (const Setting* setting : settings) {
      set(old, make_builtin("neg", embedding_.type, setting->span, setting->value), true);
      addition_ = setting->span;
    }
    return holds_reals(embedding_.type.stored()) ? Certainty::Rounded : Certainty::Exact;
  }

  /// What a guard, or a postcondition of the form `let was = a.x  ensure was == value`, says that the old value is.
  std::optional<Expr> pinned_value(const Fate& old) {
    const auto covers = [&](int node, bool everywhere) {
      return equal_.group_of(node) == equal_.group_of(old.nodes[0]) && (everywhere || forward_.is_one_piece(old.slots));
    };

    for (const Fact& fact : facts_in(forward_.guards, module_, embedding_)) {
      if (!fact.value || !covers(fact.node, fact.everywhere) || !is_known_afterwards(*fact.value)) continue;
      recovery_.used.insert(&forward_.guards[fact.source]);
      return fact.value;
    }

    for (const Condition& condition : forward_.postconditions) {
      const Expr& test = condition.test;
      if (condition.earlier.size() != 1 || test.op != Op::Builtin || test.name != "==") continue;
      const Expr& was = condition.earlier[0].operands[0];
      if (was.op != Op::Read || was.index != index_ || was.operands[0].op != Op::Node) continue;
      const Expr& value = test.operands[1];
      const bool is_alone = test.operands[0].op == Op::Local && test.operands[0].index == condition.earlier[0].index &&
                            !uses_local(value, condition.earlier[0].index);
      if (is_alone && covers(was.operands[0].index, condition.everywhere) && reversal_.can_evaluate(value))
        return value;
    }
    return std::nullopt;
  }

  std::optional<Expr> surviving_copy(const Fate& old) const {
    const auto found = std::ranges::find_if(
        forward_fates_, [&](const Fate& fate) { return holds_copy(fate, old) && !is_exposed(fate); });
    return found == forward_fates_.end() ? std::nullopt : std::optional(read(*index_, found->nodes[0]));
  }

  /// Looks for a `set` whose value was computed from the old one, in steps that can be undone.
  std::optional<Certainty> by_solving(const Fate& old) {
    for (const Setting& setting : forward_.settings) {
      const EmbeddingInfo& target = module_.embeddings[setting.embedding];
      const std::vector<Fate> all = fates(forward_, target.orbit);
      const Fate& fate = *std::ranges::find_if(all, [&](const Fate& each) { return each.contains(setting.node); });
      if (setting.adds || (fate.slots & ~old.slots) != 0 || settings_on(module_, forward_, target, fate).size() > 1 ||
          check::is_exposed(module_, forward_, target, fate)) {
        continue;
      }

      Equation equation{old, fate.slots, binds_of(setting.value)};
      std::optional<Expr> value = solve(core_of(setting.value), read(setting.embedding, setting.node), equation);
      if (!value) continue;
      set(old, std::move(*value));
      recovery_.solved.insert(&setting);
      if (equation.adds) addition_ = setting.span;
      return equation.rounds ? Certainty::Rounded : Certainty::Exact;
    }
    return std::nullopt;
  }

  struct Equation {
    const Fate& unknown;
    std::uint32_t slots;
    std::vector<Expr> binds;
    bool rounds = false;
    bool adds = false;
  };

  /// Peels operations off `expr == result` until the old value stands alone.
  std::optional<Expr> solve(const Expr& expr, const Expr& result, Equation& equation) const {
    if (expr.op == Op::Read) {
      const Expr& dart = expr.operands[0];
      const bool found = expr.index == index_ && dart.op == Op::Node &&
                         equal_.group_of(dart.index) == equal_.group_of(equation.unknown.nodes[0]);
      return found ? std::optional(result) : std::nullopt;
    }

    if (expr.op != Op::Builtin) return std::nullopt;
    if (expr.name == "neg" || expr.name == "not")
      return solve(expr.operands[0], make_builtin(expr.name, expr.type, expr.span, result), equation);

    // One operand must hold the old value, and the inverse must be able to compute the other.
    for (std::size_t side = 0; expr.operands.size() == 2 && side < 2; ++side) {
      const Expr other = within(equation.binds, expr.operands[1 - side]);
      const std::optional<Expr> rest = undo(expr, side, result, other);
      if (!rest || !is_known_afterwards(other) || !is_uniform(module_, forward_, other, equation.slots)) continue;
      if (std::optional<Expr> value = solve(expr.operands[side], *rest, equation)) {
        equation.rounds = equation.rounds || holds_reals(expr.type.stored());
        equation.adds = equation.adds || expr.name == "+" || expr.name == "-";
        return value;
      }
    }
    return std::nullopt;
  }

  /// One operand of a sum or a scaling, from its result and the other.
  static std::optional<Expr> undo(const Expr& expr, std::size_t side, const Expr& result, const Expr& other) {
    const auto combine = [&](const char* name, const Expr& a, const Expr& b) {
      return make_builtin(name, expr.type, expr.span, a, b);
    };
    if (expr.name == "+") return combine("-", result, other);
    if (expr.name == "-") return side == 0 ? combine("+", result, other) : combine("-", other, result);

    // Only a constant factor is known not to be zero.
    const Expr& factor = other.op == Op::Builtin && other.name == "real" ? other.operands[0] : other;
    const bool scales =
        other.type.is(Type::Kind::Real) && factor.op == Op::Constant && (factor.integer != 0 || factor.real != 0);
    if (scales && expr.name == "*") return combine("/", result, other);
    return scales && expr.name == "/" && side == 0 ? std::optional(combine("*", result, other)) : std::nullopt;
  }

  std::string explain(const Fate& old) const {
    const std::string place = describe_orbit(forward_, &Node::left, old.nodes[0], embedding_.orbit, module_.dimension);
    const auto any_child = [&](const auto& test) {
      return std::ranges::any_of(old.parents, [&](const Region& child) { return test(forward_fate(child)); });
    };

    if (old.parents.empty()) return fmt::format("it deletes the {}, and its '{}' with it", place, embedding_.name);
    if (any_child([&](const Fate& child) { return is_set(child); }))
      return fmt::format("it changes '{}' on the {}", embedding_.name, place);
    if (any_child([](const Fate& child) { return child.merges; })) {
      return fmt::format("it merges the {} with others that may differ in '{}'", place, embedding_.name);
    }
    if (split_ == Split::Copy && merge_ == Merge::Sum)
      return fmt::format("it splits the {} into copies of '{}', which `merge sum` adds up", place, embedding_.name);
    return fmt::format("it splits the {}, and no piece has the whole of its '{}'", place, embedding_.name);
  }

  /// A sum is rounded to the last digit of its larger term. A product or a share keeps its relative precision.
  std::string explain_rounding() const {
    if (!addition_) return "its own size";
    return fmt::format("the larger of itself and what is added to it at {}, so a much smaller value is lost entirely",
                       to_string(*addition_));
  }

  const Reversal& reversal_;
  const Module& module_;
  const Rule& forward_;
  const EmbeddingInfo& embedding_;
  std::optional<int> index_;
  bool is_own_;  // the inverse's file can see the embedding
  Split split_;
  Merge merge_;
  EqualValues equal_;
  std::vector<Fate> forward_fates_, inverse_fates_;
  std::optional<Span> addition_;  // a `set` that is undone by subtracting
  Recovery recovery_;
};

}  // namespace

bool Reversal::can_evaluate(const Expr& expr) const {
  return std::ranges::none_of(unknown, [&](int local) { return uses_local(expr, local); });
}

bool can_see(const Rule& rule, int embedding) { return std::ranges::count(rule.embeddings, embedding) > 0; }

Recovery recover(const Reversal& reversal, const EmbeddingInfo& embedding) { return Prover(reversal, embedding).run(); }

}  // namespace cleave::check
