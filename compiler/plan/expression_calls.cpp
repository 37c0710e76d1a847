/// \file
/// The part of ExpressionEmitter that calls: functions, which are inlined, kernels, rules, scripts and the runtime.
#include <string>
#include <utility>
#include <vector>

#include "plan/expressions.h"
#include "plan/step_costs.h"

namespace cleave::plan {

using namespace ir;
using check::Expr;

/// The checker has refused recursion, and expansions that are too large.
Parts ExpressionEmitter::inline_function(const Expr& expr) {
  const check::Function& callee = map_.layout.module.functions[expr.index];

  // The arguments are evaluated once, in the caller's scope, and become the callee's first locals.
  const std::vector<Parts> arguments = lower_operands(expr);
  std::vector<Parts> callee_locals(callee.locals.size());
  for (std::size_t k = 0; k < arguments.size(); ++k) {
    callee_locals[k] = let_parts(code_, callee.locals[k].name, arguments[k]);
  }

  // Enter the callee's scope. A function cannot change the map, even if a script calls it.
  std::vector<Parts> caller_locals = std::exchange(locals, std::move(callee_locals));
  const check::Callable* caller = std::exchange(owner_, &callee);
  const bool caller_in_script = std::exchange(in_script, false);
  ++inline_depth_;

  Parts result = let_parts(code_, callee.name, value(callee.body));

  // And leave it.
  --inline_depth_;
  in_script = caller_in_script;
  owner_ = caller;
  locals = std::move(caller_locals);

  return result;
}

/// A kernel is C++ that the runtime has bound by name. Its arguments and its result pass as words.
Parts ExpressionEmitter::call_kernel(const Expr& expr) {
  const ValueType result_type = expr.type.stored();
  const Parts given = concatenate(lower_operands(expr));

  const Value arguments = code_.array("arguments", i64, std::ssize(given));
  const Value result = code_.array("result", i64, width(result_type));
  store_words(code_, arguments, given);

  // The rows of an interaction may run on several threads, which must not share the count of steps.
  if (row == nullptr) map_.spend_steps(integer(step_cost::kernel_call));

  const Value kernel = integer(expr.index);
  code_.evaluate(map_.call_runtime("cleave_call_kernel", {kernel, arguments, result, source_location(expr.span)}));
  return load_words(result, result_type);
}

/// Gives the handle that the rule returns, or else whether it applied. rule.h has the function's signature.
Value ExpressionEmitter::call_rule(const Expr& expr) {
  Parts arguments{map_.context, constant(u32, Apply)};
  for (const Expr& operand : expr.operands) {
    const Parts parts = value(operand);
    arguments.insert(arguments.end(), parts.begin(), parts.end());
  }

  Value result = code_.let("result", call(i64, map_.layout.rule_name(expr.index), arguments));
  if (expr.type.is(check::Type::Kind::Dart)) return result;
  return not_equal(result, abi::no_handle);
}

/// Gives the number of applications. sweep.h has the function's signature.
Value ExpressionEmitter::call_sweep(const Expr& expr) {
  Parts arguments{map_.context};
  append_storable_operands(expr, arguments);

  return code_.let("swept", call(i64, map_.layout.sweep_name(expr.index), arguments));
}

/// script.h has the function's signature.
Parts ExpressionEmitter::call_script(const Expr& expr) {
  const ValueType result_type = expr.type.stored();
  const Value result = code_.array("result", i64, width(result_type));

  Parts arguments{map_.context, result};
  append_storable_operands(expr, arguments);
  code_.evaluate(call(nothing, map_.layout.script_name(expr.index), arguments));

  if (expr.type.is(check::Type::Kind::Nothing)) return {};
  return load_words(result, result_type);
}

/// Sweeps and scripts keep their arguments while the map changes, so they take darts as handles.
void ExpressionEmitter::append_storable_operands(const Expr& expr, Parts& arguments) {
  for (const Expr& operand : expr.operands) {
    const Parts parts = storable_value(operand);
    arguments.insert(arguments.end(), parts.begin(), parts.end());
  }
}

void ExpressionEmitter::push_onto_list(const Expr& expr) {
  map_.spend_steps(integer(step_cost::push));

  const Value list = scalar(expr.operands[0]);
  const Value handle = storable_value(expr.operands[1])[0];
  code_.evaluate(map_.call_runtime("cleave_push", {list, handle}));
}

void ExpressionEmitter::watch_with_list(const Expr& expr) {
  const Value list = scalar(expr.operands[0]);
  code_.evaluate(map_.call_runtime("cleave_watch", {list}));
}

TypedWords ExpressionEmitter::typed_words(const std::string& name, const std::vector<Expr>& expressions) {
  std::string types;
  std::vector<Parts> values;
  for (const Expr& expr : expressions) {
    types += std::to_string(static_cast<int>(expr.type.stored()));
    values.push_back(storable_value(expr));
  }

  const Value words = array_of_words(code_, name, concatenate(values));
  return {.types = string(types), .words = words};
}

Body ExpressionEmitter::prepare_yield(const std::vector<Expr>& values) {
  if (values.empty()) return [] {};

  const TypedWords yielded = typed_words("yielded", values);
  return [this, yielded] { code_.evaluate(map_.call_runtime("cleave_yield", {yielded.types, yielded.words})); };
}

}  // namespace cleave::plan
