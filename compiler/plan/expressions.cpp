#include "plan/expressions.h"

#include <optional>
#include <stdexcept>
#include <utility>

#include "plan/arithmetic.h"
#include "plan/walks.h"

namespace cleave::plan {

using namespace ir;
using check::Expr;

namespace {

bool is_dart(const Expr& expr) { return expr.type.is(check::Type::Kind::Dart); }

Value lower_constant(const Expr& expr) {
  if (expr.type.is(check::Type::Kind::Real)) return real(expr.real);
  return constant(part_type(expr.type.stored()), expr.integer);
}

}  // namespace

ExpressionEmitter::ExpressionEmitter(const MapAccess& map, const check::Callable& owner, std::vector<Parts> parameters)
    : locals(std::move(parameters)), map_(map), code_(map.code), owner_(&owner) {
  locals.resize(owner.locals.size());
}

Parts ExpressionEmitter::value(const Expr& expr) {
  Parts parts = lower(expr);
  if (is_dart(expr) && parts[0]->type == dart_handle_type) return {map_.resolve(parts[0], expr.span)};
  return parts;
}

Parts ExpressionEmitter::storable_value(const Expr& expr) {
  Parts parts = lower(expr);
  if (is_dart(expr) && parts[0]->type == dart_index_type) return {map_.handle_of(parts[0])};
  return parts;
}

/// A dart comes as an index or as a handle, whichever is at hand. check/model.h says what each operation means.
Parts ExpressionEmitter::lower(const Expr& expr) {
  switch (expr.op) {
    // Names.
    case check::Op::Constant: return {lower_constant(expr)};
    case check::Op::Local: return locals[expr.index];
    case check::Op::Node: return {nodes[expr.index]};
    case check::Op::Bind: return lower_bind(expr);
    case check::Op::Let: return lower_operands(expr).back();

    // Questions about the map.
    case check::Op::Link: return {lower_link(expr)};
    case check::Op::Free: return {lower_free(expr)};
    case check::Op::Read: return lower_read(expr);
    case check::Op::Same: return {lower_same(expr)};
    case check::Op::Alike: return {lower_alike(expr)};
    case check::Op::Forward: return {is_forward(scalar(expr.operands[0]))};
    case check::Op::Normal: return lower_normal(expr);
    case check::Op::Seam: return {lower_seam(expr)};
    case check::Op::Exists: return {map_.is_alive(storable_value(expr.operands[0])[0])};

    // Arithmetic and control.
    case check::Op::Builtin: return lower_builtin(map_, expr.name, lower_operands(expr), expr.span);
    case check::Op::And:
    case check::Op::Or: return {lower_short_circuit(expr)};
    case check::Op::Conditional: return lower_conditional(expr);
    case check::Op::Reduce: return lower_reduction(expr);

    // Calls.
    case check::Op::Function: return inline_function(expr);
    case check::Op::Kernel: return call_kernel(expr);
    case check::Op::Rule: return {call_rule(expr)};
    case check::Op::Sweep: return {call_sweep(expr)};
    case check::Op::Script: return call_script(expr);
    case check::Op::Push: push_onto_list(expr); return {};
    case check::Op::Watch: watch_with_list(expr); return {};

    default: throw std::logic_error("a range is used as a value");
  }
}

/// From left to right.
std::vector<Parts> ExpressionEmitter::lower_operands(const Expr& expr) {
  std::vector<Parts> values;
  values.reserve(expr.operands.size());

  for (const Expr& operand : expr.operands) {
    Parts parts = value(operand);
    if (in_script) parts = let_parts(code_, "t", parts);  // a later operand may apply a rule
    values.push_back(std::move(parts));
  }
  return values;
}

Parts ExpressionEmitter::lower_bind(const Expr& expr) {
  // A rule's `let` is bound anew in each guard and setting that uses it. In an interaction these all lie in one
  // block and see the same darts, so the first binding serves them all.
  const bool is_bound_already = row != nullptr && inline_depth_ == 0 && !locals[expr.index].empty();

  if (!is_bound_already) {
    const Parts bound = value(expr.operands[0]);
    locals[expr.index] = let_parts(code_, owner_->locals[expr.index].name, bound);
  }
  return locals[expr.index];
}

Value ExpressionEmitter::lower_link(const Expr& expr) {
  const Value dart = scalar(expr.operands[0]);
  const int dimension = expr.index;
  return row != nullptr ? row->follow(dart, dimension) : map_.link(dart, dimension);
}

Value ExpressionEmitter::lower_free(const Expr& expr) {
  const Value dart = code_.let("dart", scalar(expr.operands[0]));
  const int dimension = expr.index;
  return equal(map_.link(dart, dimension), dart);
}

Parts ExpressionEmitter::lower_read(const Expr& expr) {
  const Value dart = scalar(expr.operands[0]);
  const int embedding = expr.index;
  Parts places = row != nullptr ? row->values_at_dart(embedding, dart) : map_.values_at_dart(embedding, dart);

  // A column holds a bool as an i64.
  if (expr.type.is(check::Type::Kind::Bool)) return {convert(boolean, places[0])};
  return places;
}

Value ExpressionEmitter::lower_same(const Expr& expr) {
  const Parts darts = let_parts(code_, "pair", concatenate(lower_operands(expr)));

  // Where the orbits are numbered, compare their numbers.
  if (const std::optional<int> table = map_.layout.table_of(expr.inner)) {
    return equal(map_.cell(*table, darts[0]), map_.cell(*table, darts[1]));
  }

  // Otherwise look for the second dart in the orbit of the first.
  Value found = code_.var("same", truth(false));
  for_each_cell_around(map_, "dart", darts[0], expr.inner, Orbit{}, [&](const Value& dart) {
    code_.assign(found, equal(dart, darts[1]));
    code_.break_if(found);
  });
  return found;
}

Value ExpressionEmitter::lower_alike(const Expr& expr) {
  const Parts darts = concatenate(lower_operands(expr));

  // An orbit type with no table has no embeddings in which two orbits could differ.
  const std::optional<int> table = map_.layout.table_of(expr.inner);
  if (!table) return truth(true);

  const Value first = map_.cell(*table, darts[0]);
  const Value second = map_.cell(*table, darts[1]);
  const Value agree = call_routine("cleave_alike", {map_.table_record(*table), first, second});
  return code_.let("alike", not_equal(agree, 0));
}

/// The right operand may fail or apply a rule, so it is evaluated only if it matters.
///
///     both = left                        either = left
///     if (both) both = right             if (!either) either = right
Value ExpressionEmitter::lower_short_circuit(const Expr& expr) {
  const bool is_and = expr.op == check::Op::And;
  const Expr& right = expr.operands[1];
  Value left = scalar(expr.operands[0]);

  if (is_constant(left)) {
    const bool is_true = left->integer != 0;
    const bool decides = is_and ? !is_true : is_true;
    if (decides) return left;
    return scalar(right);
  }

  Value result = code_.var(is_and ? "both" : "either", left);
  const Value is_undecided = is_and ? result : logical_not(result);
  code_.if_then(is_undecided, [&] { code_.assign(result, scalar(right)); });
  return result;
}

///     chosen = 0
///     if (test) chosen = if_true else chosen = if_false
Parts ExpressionEmitter::lower_conditional(const Expr& expr) {
  const Expr& if_true = expr.operands[1];
  const Expr& if_false = expr.operands[2];
  const Value test = scalar(expr.operands[0]);
  if (is_constant(test)) return lower(test->integer != 0 ? if_true : if_false);

  // A script may choose a stale dart, and fails only if it then uses it.
  const bool as_handle = in_script && is_dart(expr);
  const Parts initial = as_handle ? Parts{constant(dart_handle_type, 0)} : zero_parts(expr.type.stored());
  Parts chosen = var_parts(code_, "chosen", initial);

  const auto choose = [&](const Expr& branch) {
    const Parts parts = as_handle ? storable_value(branch) : value(branch);
    assign_parts(code_, chosen, parts);
  };
  code_.if_else(test, [&] { choose(if_true); }, [&] { choose(if_false); });
  return chosen;
}

}  // namespace cleave::plan
