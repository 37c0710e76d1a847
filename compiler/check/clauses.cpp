#include "check/clauses.h"

#include <fmt/core.h>

#include "check/expressions.h"

namespace cleave::check {
namespace {

using Kind = syntax::Clause::Kind;

std::optional<int> right_node(const Scope& scope, const Rule& rule, const syntax::Word& name) {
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
  if (scope.module.embeddings[*index].formula) {
    scope.diagnostics.error(Diag::SetDerived, clause.embedding.span,
                            fmt::format("'{}' is derived, so no rule sets it", clause.embedding.text),
                            "set what its formula reads, and it will follow");
  }
  if (clause.kind == Kind::Add && (type.is(Type::Kind::Bool) || type.is(Type::Kind::Enumeration))) {
    scope.diagnostics.error(Diag::TypeMismatch, clause.embedding.span,
                            fmt::format("{} values cannot be added", scope.module.type_name(type)),
                            "write = instead of +=");
  }
  rule.settings.push_back({*node, *index, clause.kind == Kind::Add, std::move(value), clause.name.span});
}

}  // namespace

void check_clauses(const Scope& scope, const syntax::Declaration& written, Rule& rule) {
  ExpressionChecker checker(scope, rule, false, &rule);
  for (const Node& node : rule.nodes) {
    if (!checker.find_local(node.name)) continue;
    scope.diagnostics.error(Diag::DuplicateName, (node.left ? node.left : node.right)->span,
                            fmt::format("'{}' is both a parameter and a node", node.name), "rename one of them");
  }
  Lets lets;
  for (const syntax::Clause& clause : written.clauses) {
    if (clause.kind == Kind::Let) {
      lets.add(clause, checker);
    } else if (clause.kind == Kind::When) {
      rule.guards.push_back(lets.around(checker.check_as(clause.value, {Type::Kind::Bool})));
    } else if (clause.kind != Kind::Return) {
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
