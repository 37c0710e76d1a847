/// \file
/// The part of ExpressionChecker that handles all that is written with brackets: calls, reductions and ranges.
#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "check/builtins.h"
#include "check/expressions.h"

namespace cleave::check {

using Kind = Type::Kind;
using Written = syntax::Expr::Kind;

namespace {

bool is_one_of(const std::string& name, std::initializer_list<std::string_view> names) {
  return std::ranges::find(names, name) != names.end();
}

/// No rule may run while a dart is held in an unfinished expression: it could delete that dart.
class NoActions {
 public:
  explicit NoActions(bool& acts) : acts_(acts), before_(std::exchange(acts, false)) {}
  NoActions(const NoActions&) = delete;
  NoActions& operator=(const NoActions&) = delete;
  ~NoActions() { acts_ = before_; }

 private:
  bool& acts_;
  bool before_;
};

}  // namespace

bool ExpressionChecker::has_arguments(const syntax::Expr& expr, std::size_t count, const std::string& form) const {
  if (expr.operands.size() == count) return true;
  error(Diag::BadArguments, expr.span,
        fmt::format("'{0}' is given the wrong number of arguments: {2} instead of {1}", expr.text, count,
                    expr.operands.size()),
        "write " + form);
  return false;
}

std::optional<Orbit> ExpressionChecker::orbit(const syntax::Expr& expr) const {
  syntax::OrbitList list{{}, expr.span};
  if (expr.kind == Written::Name) {
    list.slots.push_back({expr.text, expr.span});
  } else if (expr.kind == Written::Orbit) {
    for (const syntax::Expr& slot : expr.operands) list.slots.push_back({slot.text, slot.span});
  } else {
    error(Diag::BadOrbit, expr.span, "expected an orbit type", "write a name such as vertex, or a list such as <0,1>");
    return std::nullopt;
  }
  return scope_.orbit(list);
}

Expr ExpressionChecker::call(const syntax::Expr& expr) {
  // A module's own names hide the built-in ones.
  if (const auto found = scope_.symbols.find(expr.text); found != scope_.symbols.end()) {
    const Symbol::Kind kind = found->second.kind;
    if (kind == Symbol::Kind::Ambiguous) return ambiguous(expr);
    if (kind != Symbol::Kind::Enumeration && kind != Symbol::Kind::Constant) return call_symbol(expr, found->second);
  }

  const NoActions no_actions(acts_);
  if (expr.kind == Written::Call) {
    const bool comprehends = expr.operands.size() == 1 && expr.operands[0].kind == Written::Comprehension;
    if (is_one_of(expr.text, {"sum", "mean", "count", "any", "all"}) ||
        (comprehends && is_one_of(expr.text, {"min", "max"}))) {
      return reduce(expr);
    }
    if (is_one_of(expr.text, {"free", "same", "alike", "push", "watch", "orbit", "cells"})) return call_special(expr);
    if (is_one_of(expr.text, {"forward", "normal"})) return call_on_dart(expr);
    if (expr.text == "seam") return call_seam(expr);
    if (!builtin_signatures(expr.text).empty()) {
      std::vector<Expr> operands;
      operands.reserve(expr.operands.size());
      for (const syntax::Expr& operand : expr.operands) operands.push_back(check_value(operand));
      return builtin(expr.text, expr.span, std::move(operands));
    }
  }

  std::vector<std::string> known = names_in(scope_.symbols);
  std::ranges::copy(builtin_names(), std::back_inserter(known));
  return error(Diag::UnknownName, expr.span, fmt::format("there is no function, rule or script '{}'", expr.text),
               syntax::suggest(expr.text, known, "declare it, or import the module that has it"));
}

Expr ExpressionChecker::call_symbol(const syntax::Expr& expr, Symbol symbol) {
  const Module& module = scope_.module;
  const auto calling = [&](Op op, Type type) { return with_index(symbol.index, make(op, type, expr.span)); };
  const bool sweeps = expr.kind == Written::Sweep;
  if (sweeps && (symbol.kind != Symbol::Kind::Rule || module.rules[symbol.index].hooks.size() > 1)) {
    return error(Diag::BadSweep, expr.span, fmt::format("'{}' is not a rule with at most one hook", expr.text),
                 "call it in a for loop that chooses the darts");
  }

  if (symbol.kind == Symbol::Kind::Function || symbol.kind == Symbol::Kind::Kernel) {
    const bool is_kernel = symbol.kind == Symbol::Kind::Kernel;
    const Callable& callee = is_kernel ? module.kernels[symbol.index] : module.functions[symbol.index];
    return with_arguments(calling(is_kernel ? Op::Kernel : Op::Function, callee.result), expr, callee, 0);
  }

  // What is left is a rule or a script, and changes the map.
  if (!acts_) {
    return error(Diag::Misplaced, expr.span,
                 fmt::format("'{}' changes the map, which this expression may not do", expr.text),
                 in_script_ ? "call it on a line of its own, with let" : "only scripts apply rules and run scripts");
  }

  if (symbol.kind == Symbol::Kind::Script) {
    const Script& script = module.scripts[symbol.index];
    return with_arguments(calling(Op::Script, script.result), expr, script, 0);
  }

  const Rule& rule = module.rules[symbol.index];
  if (sweeps) return with_arguments(calling(Op::Sweep, {Kind::Int}), expr, rule, 0);
  return with_arguments(calling(Op::Rule, rule.result), expr, rule, rule.hooks.size());
}

Expr ExpressionChecker::with_arguments(Expr call, const syntax::Expr& expr, const Callable& callee, std::size_t hooks) {
  const NoActions no_actions(acts_);
  const std::size_t given = expr.operands.size();
  const std::size_t most = hooks + callee.parameter_count;
  bool complete = given >= hooks && given <= most;

  // A rule's hooks come before its parameters. `form` spells out the whole list, for the hint.
  std::string form;
  for (std::size_t k = 0; k < most; ++k) {
    const Local wanted = k < hooks ? Local{"hook", {Kind::Dart}} : callee.locals[k - hooks];
    form += fmt::format("{}{}: {}", k > 0 ? ", " : "", wanted.name, scope_.module.type_name(wanted.type));
    if (k < given) {
      call.operands.push_back(check_as(expr.operands[k], wanted.type));
    } else if (wanted.default_value) {
      call.operands.push_back(*wanted.default_value);
    } else {
      complete = false;
    }
  }

  if (complete) return call;
  return error(Diag::BadArguments, expr.span,
               fmt::format("'{0}' is given the wrong number of arguments: {2} instead of {1}", expr.text, most, given),
               fmt::format("it is {}({})", expr.text, form));
}

Expr ExpressionChecker::call_special(const syntax::Expr& expr) {
  const std::vector<syntax::Expr>& given = expr.operands;
  if (expr.text == "orbit" || expr.text == "cells") {
    return error(Diag::Misplaced, expr.span, "a range is not a value",
                 "loop over it, as in: count(for d in " + expr.text + "(...))");
  }

  if (expr.text == "free" && has_arguments(expr, 2, "free(dart, dimension)")) {
    Expr dart = check_as(given[0], {Kind::Dart});
    if (const auto dimension = scope_.dimension({given[1].text, given[1].span})) {
      // A module for both dimensions, seen in dimension 2: every dart is 3-free.
      if (*dimension > scope_.module.dimension) return make_bool(true, expr.span);
      return with_index(*dimension, make(Op::Free, {Kind::Bool}, expr.span, std::move(dart)));
    }
  }

  if (is_one_of(expr.text, {"same", "alike"}) && has_arguments(expr, 3, expr.text + "(dart, dart, orbit)")) {
    Expr result =
        make(expr.text == "same" ? Op::Same : Op::Alike, {Kind::Bool}, expr.span, check_as(given[0], {Kind::Dart}));
    result.operands.push_back(check_as(given[1], {Kind::Dart}));
    result.inner = orbit(given[2]).value_or(Orbit{});
    return result;
  }

  if (expr.text == "watch" && has_arguments(expr, 1, "watch(worklist)")) {
    return make(Op::Watch, {Kind::Nothing}, expr.span, check_as(given[0], {Kind::Worklist}));
  }

  if (expr.text == "push" && has_arguments(expr, 2, "push(worklist, dart)")) {
    Expr list = check_as(given[0], {Kind::Worklist});
    return make(Op::Push, {Kind::Nothing}, expr.span, std::move(list), check_as(given[1], {Kind::Dart}));
  }

  // The error has been reported.
  return make(Op::Constant, {}, expr.span);
}

Expr ExpressionChecker::call_on_dart(const syntax::Expr& expr) {
  if (!has_arguments(expr, 1, expr.text + "(dart)")) return make(Op::Constant, {}, expr.span);

  Expr dart = check_as(expr.operands[0], {Kind::Dart});
  if (expr.text == "normal") return face_normal(std::move(dart), expr.span);
  return make(Op::Forward, {Kind::Bool}, expr.span, std::move(dart));
}

Expr ExpressionChecker::call_seam(const syntax::Expr& expr) {
  const std::vector<syntax::Expr>& given = expr.operands;
  if (given.size() != 2 && !has_arguments(expr, 1, "seam(dart), or seam(dart, 2) for an edge in any dimension")) {
    return make(Op::Constant, {}, expr.span);
  }

  Expr dart = check_as(given[0], {Kind::Dart});
  const int top = scope_.module.dimension;
  const std::optional<int> across = given.size() == 1 ? top : scope_.dimension({given[1].text, given[1].span});
  if (!across) return make(Op::Constant, {}, expr.span);
  if (*across < 2) {
    return error(Diag::BadArguments, given[1].span, "a seam lies between faces or volumes",
                 "write 2 for an edge, or 3 for a face");
  }

  // A module for both dimensions, seen in dimension 2: every dart is 3-free.
  if (*across > top) return make_bool(false, expr.span);
  return with_index(*across, make(Op::Seam, {Kind::Bool}, expr.span, std::move(dart)));
}

Expr ExpressionChecker::face_normal(Expr dart, const Span& span) {
  const auto found = scope_.embeddings.find("position");
  const auto places_vertices = [&](const EmbeddingInfo& embedding) {
    return embedding.type.is(Kind::Vec3) && embedding.orbit == Orbit::vertex(scope_.module.dimension);
  };
  if (found == scope_.embeddings.end() || !places_vertices(scope_.module.embeddings[found->second])) {
    return error(Diag::UnknownName, span, "a normal needs the positions of the vertices",
                 "declare them: embedding position: vec3 on vertex");
  }

  // sum(d.position for d in orbit(dart, <0,1>))
  const std::size_t outside = mark();
  const int variable = declare({"d", span}, {Kind::Dart});
  forget(outside);

  Expr face = make(Op::Cells, {Kind::Dart}, span, std::move(dart));
  face.outer = Orbit::of({0, 1});
  Expr each = with_index(variable, make(Op::Local, {Kind::Dart}, span));
  Expr position = with_index(found->second, make(Op::Read, {Kind::Vec3}, span, std::move(each)));
  Expr sum = make(Op::Reduce, {Kind::Vec3}, span, std::move(position), std::move(face), make_bool(true, span));
  sum.name = "sum";
  return make(Op::Normal, {Kind::Vec3}, span, with_index(variable, std::move(sum)));
}

Expr ExpressionChecker::check_pure(const syntax::Expr& expr) {
  const NoActions no_actions(acts_);
  return check_value(expr);
}

Expr ExpressionChecker::check_range(const syntax::Expr& expr) {
  const NoActions no_actions(acts_);
  const std::vector<syntax::Expr>& given = expr.operands;
  if (expr.kind == Written::Range) {
    Expr first = check_as(given[0], {Kind::Int});
    return make(Op::Integers, {Kind::Int}, expr.span, std::move(first), check_as(given[1], {Kind::Int}));
  }

  if (expr.kind != Written::Call || !is_one_of(expr.text, {"orbit", "cells"})) {
    return error(Diag::TypeMismatch, expr.span, "expected a range",
                 "write orbit(d, face), cells(d, face, edge), cells(edge) or 0 .. n");
  }

  const bool whole_map = expr.text == "cells" && given.size() == 1;
  Expr range = make(whole_map ? Op::AllCells : Op::Cells, {Kind::Dart}, expr.span);
  const bool well_formed = whole_map || (expr.text == "orbit" ? has_arguments(expr, 2, "orbit(dart, orbit)")
                                                              : has_arguments(expr, 3, "cells(dart, orbit, orbit)"));
  if (!well_formed) return range;

  if (!whole_map) {
    range.operands.push_back(check_as(given[0], {Kind::Dart}));
    range.outer = orbit(given[1]).value_or(Orbit{});
  }
  if (expr.text == "cells") range.inner = orbit(given.back()).value_or(Orbit{});
  return range;
}

Expr ExpressionChecker::reduce(const syntax::Expr& expr) {
  const bool counts = expr.text == "count";
  if (expr.operands.size() != 1 || expr.operands[0].kind != Written::Comprehension ||
      (!counts && expr.operands[0].operands[0].kind == Written::Absent)) {
    return error(Diag::BadArguments, expr.span, fmt::format("'{}' needs a value and a range", expr.text),
                 fmt::format("write {}(value for d in orbit(f, face))", expr.text));
  }
  const syntax::Expr& loop = expr.operands[0];
  if (loop.operands[1].kind == Written::Name && loop.operands[1].text == "matched") return reduce_matched(expr);

  Expr range = check_range(loop.operands[1]);
  // The loop's variable is visible in the value and the filter, but not in the range.
  const std::size_t outside = mark();
  const int variable = declare({loop.text, loop.span}, range.type);
  const auto condition = [&](const syntax::Expr& written) {
    return written.kind == Written::Absent ? make_bool(true, loop.span) : check_as(written, {Kind::Bool});
  };
  const bool logical = is_one_of(expr.text, {"any", "all"});
  Expr value =
      logical || loop.operands[0].kind == Written::Absent ? condition(loop.operands[0]) : check_value(loop.operands[0]);
  Expr filter = condition(loop.operands[2]);
  forget(outside);

  // Counting other values than conditions counts them all, and a mean of ints is a real.
  if (counts && !value.type.is(Kind::Bool)) value = make_bool(true, loop.span);
  if (expr.text == "mean" && value.type.is(Kind::Int)) value = convert(std::move(value), {Kind::Real});
  const Type type = counts ? Type{Kind::Int} : value.type;
  if (!logical && !type.is(Kind::Error) && !type.is(Kind::Int) && !holds_reals(type.stored())) {
    return error(Diag::TypeMismatch, value.span,
                 fmt::format("there is no {} of {} values", expr.text, scope_.module.type_name(type)),
                 "it takes numbers, vectors or matrices; conditions have count, any and all");
  }

  Expr result = make(Op::Reduce, type, expr.span, std::move(value), std::move(range), std::move(filter));
  result.name = expr.text;
  return with_index(variable, std::move(result));
}

/// Written out cell by cell, so that the proof of an inverse can read each term.
Expr ExpressionChecker::reduce_matched(const syntax::Expr& expr) {
  const syntax::Expr& loop = expr.operands[0];
  const bool fits = rule_ != nullptr && rule_->cells && !rule_->cell_side(side).cells.empty();
  if (!fits || loop.operands[2].kind != Written::Absent || !is_one_of(expr.text, {"any", "all", "sum", "min", "max"})) {
    return error(Diag::Misplaced, loop.operands[1].span,
                 "`matched` ranges over the cells of a rule in cell notation, with no `if`",
                 "use it there in any, all, sum, min or max");
  }

  const bool logical = is_one_of(expr.text, {"any", "all"});
  const std::size_t outside = mark();
  const int variable = declare({loop.text, loop.span}, {Kind::Dart});

  std::optional<Expr> total;
  for (const Place& cell : rule_->cell_side(side).cells) {
    aliases_[variable] = make_place(cell, loop.span);
    Expr term = logical ? check_as(loop.operands[0], {Kind::Bool}) : check_value(loop.operands[0]);
    if (total && logical) term = make(expr.text == "any" ? Op::Or : Op::And, {Kind::Bool}, expr.span, *total, term);
    if (total && !logical) term = builtin(expr.text == "sum" ? "+" : expr.text, expr.span, {*total, term});
    total = std::move(term);
  }

  forget(outside);
  return *total;
}

}  // namespace cleave::check
