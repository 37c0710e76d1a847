/// \file
/// Names and types in the body of one function, rule or script.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "check/scope.h"

namespace cleave::check {

/// An expression with a reported error has the type Error, and causes no further message.
class ExpressionChecker {
 public:
  /// Only a script `acts`: applies rules and runs scripts. `rule` makes the nodes of its left side visible.
  ExpressionChecker(const Scope& scope, Callable& owner, bool acts = false, const Rule* rule = nullptr);

  Expr check(const syntax::Expr& expr);
  /// An int becomes a real where one is wanted, and in a script a dart becomes a condition.
  Expr check_as(const syntax::Expr& expr, Type wanted);
  /// Refuses a work list, and a call that gives nothing.
  Expr check_value(const syntax::Expr& expr);
  /// A value that is computed without changing the map.
  Expr check_pure(const syntax::Expr& expr);
  /// Its type is that of the loop's variable.
  Expr check_range(const syntax::Expr& expr);

  int declare(const syntax::Word& name, Type type);
  std::optional<int> find_local(const std::string& name) const;
  /// Names declared after mark() go out of sight with forget().
  std::size_t mark() const { return visible_.size(); }
  void forget(std::size_t mark) { visible_.resize(mark); }

  /// The side of the rule whose nodes, vertices and cells are visible.
  Side side = &Node::left;
  /// In cell notation, reports a name that stands for a simplex on which the embedding has no single value.
  void check_carrier(const syntax::Word& name, int embedding, Side of) const;

 private:
  Expr error(Diag kind, const Span& span, std::string cause, std::string hint) const;
  Expr convert(Expr expr, Type wanted) const;
  void unify(Expr& a, Expr& b) const;
  Expr number(const syntax::Expr& expr) const;
  Expr name(const syntax::Expr& expr) const;
  std::optional<Expr> part_of_rule(const syntax::Expr& expr, std::vector<std::string>& known) const;
  Expr ambiguous(const syntax::Expr& expr) const;
  Expr member(const syntax::Expr& expr);
  Expr link(const syntax::Expr& expr);
  Expr binary(const syntax::Expr& expr);
  Expr conditional(const syntax::Expr& expr);
  Expr builtin(const std::string& name, const Span& span, std::vector<Expr> operands) const;
  std::optional<Orbit> orbit(const syntax::Expr& expr) const;

  // calls.cpp
  Expr call(const syntax::Expr& expr);
  Expr call_symbol(const syntax::Expr& expr, Symbol symbol);
  Expr call_special(const syntax::Expr& expr);
  Expr call_on_dart(const syntax::Expr& expr);
  Expr call_seam(const syntax::Expr& expr);
  Expr face_normal(Expr dart, const Span& span);
  Expr with_arguments(Expr call, const syntax::Expr& expr, const Callable& callee, std::size_t hooks);
  Expr reduce(const syntax::Expr& expr);
  Expr reduce_matched(const syntax::Expr& expr);
  bool has_arguments(const syntax::Expr& expr, std::size_t count, const std::string& form) const;

  const Scope& scope_;
  Callable& owner_;
  const bool in_script_;
  bool acts_;
  const Rule* rule_;
  std::vector<int> visible_;
  std::map<int, Expr> aliases_;  // locals that stand for a matched cell
};

template <class... Operands>
Expr make(Op op, Type type, const Span& span, Operands... operands) {
  Expr expr{op, type, span};
  (expr.operands.push_back(std::move(operands)), ...);
  return expr;
}

inline Expr with_index(int index, Expr expr) {
  expr.index = index;
  return expr;
}

inline Expr make_bool(bool value, const Span& span) {
  Expr expr = make(Op::Constant, {Type::Kind::Bool}, span);
  expr.integer = value ? 1 : 0;
  return expr;
}

inline Expr make_node(int node, const Span& span) { return with_index(node, make(Op::Node, {Type::Kind::Dart}, span)); }
Expr make_place(const Place& place, const Span& span);

template <class... Operands>
Expr make_builtin(std::string name, Type type, const Span& span, Operands... operands) {
  Expr expr = make(Op::Builtin, type, span, std::move(operands)...);
  expr.name = std::move(name);
  return expr;
}

/// The expression, inside those of the Binds that it needs.
Expr within(const std::vector<Expr>& binds, Expr body);

/// The `let` clauses of a function or a rule so far.
class Lets {
 public:
  void add(const syntax::Clause& clause, ExpressionChecker& checker);
  Expr around(Expr body) const { return within(binds_, std::move(body)); }
  /// Those that the expression needs.
  std::vector<Expr> needed_by(const Expr& body) const;

 private:
  std::vector<Expr> binds_;
};

}  // namespace cleave::check
