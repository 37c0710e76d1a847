#include "plan/dead_code.h"

#include <algorithm>
#include <ranges>
#include <set>
#include <utility>
#include <vector>

namespace cleave::ir {
namespace {

bool has_side_effect(const Value& value) {
  if (value->op == Op::Call) {
    const Routine* routine = find_routine(value->name);
    if (routine == nullptr || !routine->is_pure()) return true;
  }
  return std::ranges::any_of(value->operands, has_side_effect);
}

/// Goes backwards, so that it meets every use of a variable before its declaration. One pass thus also removes the
/// variables that only dead ones used.
class DeadCodeRemover {
 public:
  void visit(std::vector<Statement>& block) {
    std::vector<Statement> kept;

    for (Statement& statement : std::views::reverse(block)) {
      if (declares_unused(statement)) {
        if (!has_side_effect(statement.value)) continue;
        statement = {.kind = Statement::Kind::Evaluate, .value = statement.value};
      }

      visit(statement.otherwise);
      visit(statement.body);
      if (statement.kind == Statement::Kind::For && statement.body.empty()) continue;

      note_use(statement.target);
      note_use(statement.value);
      note_use(statement.end);
      kept.push_back(std::move(statement));
    }

    std::ranges::reverse(kept);
    block = std::move(kept);
  }

 private:
  bool declares_unused(const Statement& statement) const {
    const bool declares = statement.kind == Statement::Kind::Declare || statement.kind == Statement::Kind::Array;
    return declares && !used_.contains(statement.target.get());
  }

  void note_use(const Value& value) {
    // Expressions share their nodes, and each is visited once.
    if (!value || used_.contains(value.get())) return;

    used_.insert(value.get());
    for (const Value& operand : value->operands) note_use(operand);
  }

  std::set<const Node*> used_;
};

}  // namespace

void remove_dead_code(Function& function) { DeadCodeRemover().visit(function.body); }

}  // namespace cleave::ir
