#include "check/expansion.h"

#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <vector>

#include "check/builtins.h"

namespace cleave::check {
namespace {

using syntax::Diag;

// Functions are expanded at each call, so a short module can stand for a huge expression.
constexpr std::size_t largest_expansion = 20'000;  // operations; bounds the time to compile
constexpr std::size_t deepest_expansion = 600;     // levels; bounds the stack of the passes that recurse

class Measurer {
 public:
  Measurer(const Module& module, syntax::Diagnostics& diagnostics)
      : module_(module),
        diagnostics_(diagnostics),
        known_(module.functions.size()),
        expanding_(module.functions.size()) {}

  struct Extent {
    std::size_t size = 1, depth = 1;
  };

  /// An expression that is refused counts as small, so that its callers are not refused too.
  Extent root(const Expr& expr, std::size_t outer_depth = 0) {
    const Extent extent = outer_depth > deepest_expansion ? Extent{1, outer_depth} : measure(expr, outer_depth);
    if (extent.size <= largest_expansion && extent.depth <= deepest_expansion) return extent;
    diagnostics_.error(Diag::TooLarge, expr.span, "this expression is too large once its functions are expanded",
                       "name a repeated call with let, or use a reduction");
    return {};
  }

  Extent function(int index, const Span& call, std::size_t outer_depth) {
    if (expanding_[index]) {
      diagnostics_.error(Diag::Recursion, call,
                         fmt::format("'{}' is defined in terms of itself", module_.functions[index].name),
                         "functions are expanded where they are called; use a reduction, or a script");
      return {};
    }

    if (!known_[index]) {
      expanding_[index] = true;
      known_[index] = root(module_.functions[index].body, outer_depth);
      expanding_[index] = false;
    }
    return *known_[index];
  }

  void statements(const std::vector<Statement>& body) {
    for (const Statement& statement : body) {
      if (statement.value) root(*statement.value);
      for (const Expr& shown : statement.shown) root(shown);
      statements(statement.body);
      statements(statement.otherwise);
    }
  }

 private:
  Extent measure(const Expr& expr, std::size_t outer_depth) {
    Extent total;
    const auto add = [&](const Extent& part) {
      total = {total.size + part.size, std::max(total.depth, part.depth + 1)};
    };
    for (const Expr& operand : expr.operands) add(measure(operand, outer_depth + 1));
    if (expr.op == Op::Function) add(function(expr.index, expr.span, outer_depth + 1));
    return total;
  }

  const Module& module_;
  syntax::Diagnostics& diagnostics_;
  std::vector<std::optional<Extent>> known_;
  std::vector<bool> expanding_;
};

void visit_once(const Module& module, const Expr& expr, const std::function<void(const Expr&)>& visit,
                std::set<int>& done) {
  visit(expr);
  for (const Expr& operand : expr.operands) visit_once(module, operand, visit, done);
  if (expr.op == Op::Function && done.insert(expr.index).second) {
    visit_once(module, module.functions[expr.index].body, visit, done);
  }
}

void for_each_default(const Module& module, const std::function<void(const Expr&)>& visit) {
  const auto of_parameters = [&](const auto& callables) {
    for (const Callable& callable : callables) {
      for (const Local& local : callable.locals) {
        if (local.default_value) visit(*local.default_value);
      }
    }
  };

  of_parameters(module.functions);
  of_parameters(module.kernels);
  of_parameters(module.rules);
  of_parameters(module.scripts);

  for (const EmbeddingInfo& embedding : module.embeddings) {
    if (embedding.default_value) visit(*embedding.default_value);
  }
}

void check_constant(const Module& module, const Expr& value, syntax::Diagnostics& diagnostics) {
  bool constant = true;
  visit_expanded(module, value, [&](const Expr& part) {
    constant = constant && part.op != Op::Reduce && !can_fail(part) && !is_predicate(part.name);
  });
  if (constant) return;
  diagnostics.error(Diag::NotConstant, value.span, "a default must be known before there is a map",
                    "use numbers, constants and operations that cannot fail");
}

void check_formula(const Module& module, const EmbeddingInfo& derived, syntax::Diagnostics& diagnostics) {
  visit_expanded(module, module.functions[*derived.formula].body, [&](const Expr& part) {
    // A value is recomputed only when its own orbit changes, so the formula must not look beyond that orbit.
    const bool leaves = (part.op == Op::Link && !derived.orbit.contains(part.index)) || part.op == Op::AllCells ||
                        part.op == Op::Alike || part.op == Op::Seam ||
                        (part.op == Op::Cells && !derived.orbit.contains(part.outer));
    if (leaves) {
      diagnostics.error(
          Diag::BadDerived, part.span,
          fmt::format("the formula of '{}' leaves its {}", derived.name, orbit_name(derived.orbit, module.dimension)),
          "derive the distant part on its own orbit, and read that here");
    }

    if (can_fail(part)) {
      diagnostics.error(
          Diag::BadDerived, part.span, fmt::format("the formula of '{}' can fail here", derived.name),
          "it runs after the map has changed: use reals, sums and reductions with no `if`, and no kernel");
    }
  });
}

/// Each round takes the formulas whose inputs are ready; any that are left form a cycle.
void order_formulas(Module& module, syntax::Diagnostics& diagnostics) {
  std::set<int> waiting;
  std::vector<std::set<int>> reads(module.embeddings.size());
  for (int k = 0; k < std::ssize(module.embeddings); ++k) {
    if (!module.embeddings[k].formula) continue;
    waiting.insert(k);
    reads[k] = embeddings_read(module, module.functions[*module.embeddings[k].formula].body);
  }

  const auto ready = [&](int k) {
    return std::ranges::none_of(reads[k], [&](int read) { return waiting.contains(read); });
  };
  while (true) {
    const auto next = std::ranges::find_if(waiting, ready);
    if (next == waiting.end()) break;
    module.derived.push_back(*next);
    waiting.erase(next);
  }

  for (const int k : waiting) {
    diagnostics.error(Diag::Recursion, module.embeddings[k].span,
                      fmt::format("'{}' is derived from a cycle of formulas", module.embeddings[k].name),
                      "make one of them a plain embedding, and set it in a rule");
  }
}

}  // namespace

void check_expansion(const Module& module, syntax::Diagnostics& diagnostics) {
  Measurer measurer(module, diagnostics);
  for (int k = 0; k < std::ssize(module.functions); ++k) measurer.function(k, module.functions[k].span, 0);

  for (const Rule& rule : module.rules) {
    for (const Condition& guard : rule.guards) measurer.root(guard.test);
    for (const Condition& postcondition : rule.postconditions) {
      measurer.root(postcondition.test);
      for (const Expr& bind : postcondition.earlier) measurer.root(bind);
    }
    for (const Setting& setting : rule.settings) measurer.root(setting.value);
    for (const Expr& yielded : rule.yields) measurer.root(yielded);
  }

  for (const Script& script : module.scripts) measurer.statements(script.body);
  for_each_default(module, [&](const Expr& value) { measurer.root(value); });
}

void visit_expanded(const Module& module, const Expr& expr, const std::function<void(const Expr&)>& visit) {
  std::set<int> done;
  visit_once(module, expr, visit, done);
}

std::set<int> embeddings_read(const Module& module, const Expr& expr) {
  std::set<int> reads;
  visit_expanded(module, expr, [&](const Expr& part) {
    if (part.op == Op::Read) reads.insert(part.index);
  });
  return reads;
}

bool can_fail(const Expr& expr) {
  // A real may not fit an int, and a divisor may be zero.
  if (expr.op == Op::Builtin && expr.type.is(Type::Kind::Int)) {
    if (expr.name == "int") return expr.operands[0].type.is(Type::Kind::Real);
    const Expr& divisor = expr.operands.back();
    return (expr.name == "/" || expr.name == "%") && (divisor.op != Op::Constant || divisor.integer == 0);
  }

  // These have no value over an empty range. An orbit is never empty, unless it is filtered.
  if (expr.op == Op::Reduce && (expr.name == "mean" || expr.name == "min" || expr.name == "max")) {
    const Expr& filter = expr.operands[2];
    return expr.operands[1].op != Op::Cells || filter.op != Op::Constant || filter.integer == 0;
  }

  return expr.op == Op::Kernel;
}

void check_constants_and_formulas(Module& module, syntax::Diagnostics& diagnostics) {
  for_each_default(module, [&](const Expr& value) { check_constant(module, value, diagnostics); });
  for (const EmbeddingInfo& embedding : module.embeddings) {
    if (embedding.formula) check_formula(module, embedding, diagnostics);
  }
  order_formulas(module, diagnostics);
}

}  // namespace cleave::check
