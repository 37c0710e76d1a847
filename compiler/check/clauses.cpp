#include "check/clauses.h"

#include <fmt/core.h>

#include <algorithm>

#include "check/expressions.h"

namespace cleave::check {
namespace {

using ClauseKind = syntax::Clause::Kind;

std::optional<int> right_place(const Scope& scope, const Rule& rule, const syntax::Word& name) {
  const std::map<std::string, Place>& names = rule.cells->right.names;
  const auto found = names.find(name.text);
  if (found != names.end() && found->second.path.empty()) return found->second.node;

  if (found != names.end()) {
    scope.diagnostics.error(
        Diag::BadRepetition, name.span, fmt::format("'{}' cannot be set or returned", name.text),
        fmt::format("use '{}', which stands for each repeated vertex in turn", rule.cells->repeated[0]));
  } else if (rule.cells->left.names.contains(name.text)) {
    scope.diagnostics.error(Diag::WrongSide, name.span, fmt::format("'{}' does not exist after the rule", name.text),
                            "name a vertex or a cell of the right side");
  } else {
    scope.diagnostics.error(Diag::UnknownName, name.span,
                            fmt::format("rule '{}' has no vertex or cell '{}'", rule.name, name.text),
                            syntax::suggest(name.text, names_in(names), "a cell gets a name with `as`"));
  }
  return std::nullopt;
}

std::optional<int> right_node(const Scope& scope, const Rule& rule, const syntax::Word& name) {
  if (rule.cells) return right_place(scope, rule, name);

  std::vector<std::string> names;
  for (const Node& node : rule.nodes) {
    if (node.name == name.text && node.right) return static_cast<int>(names.size());
    if (node.name == name.text) {
      scope.diagnostics.error(Diag::WrongSide, name.span,
                              fmt::format("node '{}' does not exist after the rule", name.text),
                              "name a node of the right side");
      return std::nullopt;
    }
    names.push_back(node.name);
  }

  scope.diagnostics.error(Diag::UnknownName, name.span, fmt::format("rule '{}' has no node '{}'", rule.name, name.text),
                          syntax::suggest(name.text, names, "name a node of the right side"));
  return std::nullopt;
}

void add_setting(const Scope& scope, const syntax::Clause& clause, ExpressionChecker& checker, const Lets& lets,
                 Rule& rule) {
  const std::optional<int> node = right_node(scope, rule, clause.name);
  const std::optional<int> index = scope.embedding(clause.embedding);
  const Type type = index ? scope.module.embeddings[*index].type : Type{};
  Expr value = lets.around(checker.check_as(clause.value, type));

  if (!node || !index) return;
  checker.check_carrier(clause.name, *index, &Node::right);
  if (scope.module.embeddings[*index].formula) {
    scope.diagnostics.error(Diag::SetDerived, clause.embedding.span,
                            fmt::format("'{}' is derived, so no rule sets it", clause.embedding.text),
                            "set what its formula reads, and it will follow");
  }
  if (clause.kind == ClauseKind::Add && (type.is(Type::Kind::Bool) || type.is(Type::Kind::Enumeration))) {
    scope.diagnostics.error(Diag::TypeMismatch, clause.embedding.span,
                            fmt::format("{} values cannot be added", scope.module.type_name(type)),
                            "write = instead of +=");
  }

  rule.settings.push_back({*node, *index, clause.kind == ClauseKind::Add, std::move(value), clause.name.span});
}

bool reads_dart(const Expr& expr, const std::vector<Expr>& binds) {
  if (expr.op == Op::Local && expr.type.is(Type::Kind::Dart))
    return std::ranges::count(binds, expr.index, &Expr::index) > 0;
  return std::ranges::any_of(expr.operands, [&](const Expr& operand) { return reads_dart(operand, binds); });
}

void add_postcondition(const Scope& scope, const syntax::Clause& clause, ExpressionChecker& checker, const Lets& lets,
                       Rule& rule) {
  checker.side = &Node::right;
  const Expr test = checker.check_as(clause.value, {Type::Kind::Bool});
  checker.side = &Node::left;
  rule.postconditions.push_back({test, rule.cells.has_value(), lets.needed_by(test)});

  if (!reads_dart(test, rule.postconditions.back().earlier)) return;
  scope.diagnostics.error(Diag::WrongSide, test.span, "this uses a dart that a `let` found before the rule",
                          "the rule may delete it: keep a value with let, or start from the right side");
}

void check_parameter_names(const Scope& scope, const Rule& rule, const ExpressionChecker& checker) {
  const auto refuse = [&](const std::string& name, const Span& span) {
    if (!checker.find_local(name)) return;
    scope.diagnostics.error(
        Diag::DuplicateName, span,
        fmt::format("'{}' is both a parameter and {}", name, rule.cells ? "a name in the pattern" : "a node"),
        "rename one of them");
  };

  if (!rule.cells) {
    for (const Node& node : rule.nodes) refuse(node.name, (node.left ? node.left : node.right)->span);
    return;
  }
  for (const Side side : {&Node::left, &Node::right}) {
    for (const auto& [name, place] : rule.cell_side(side).names) refuse(name, rule.span);
  }
}

}  // namespace

void check_clauses(const Scope& scope, const syntax::Declaration& written, Rule& rule) {
  ExpressionChecker checker(scope, rule, false, &rule);
  check_parameter_names(scope, rule, checker);

  Lets lets;
  for (const syntax::Clause& clause : written.clauses) {
    if (clause.kind == ClauseKind::Let) {
      lets.add(clause, checker);
    } else if (clause.kind == ClauseKind::When) {
      rule.guards.push_back({lets.around(checker.check_as(clause.value, {Type::Kind::Bool})), rule.cells.has_value()});
    } else if (clause.kind == ClauseKind::Ensure) {
      add_postcondition(scope, clause, checker, lets, rule);
    } else if (clause.kind == ClauseKind::Yield) {
      rule.yields.push_back(lets.around(checker.check_value(clause.value)));
    } else if (clause.kind != ClauseKind::Return) {
      add_setting(scope, clause, checker, lets, rule);
    } else if (rule.returned != no_node) {
      scope.diagnostics.error(Diag::Misplaced, clause.name.span, "a rule returns one node",
                              "reach the others from it, with @");
    } else {
      rule.returned = right_node(scope, rule, clause.name).value_or(no_node);
    }
  }
}

}  // namespace cleave::check
