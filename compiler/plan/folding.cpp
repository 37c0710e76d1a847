#include "plan/folding.h"

#include <cmath>
#include <cstdint>
#include <stdexcept>

#include "plan/values.h"

namespace cleave::ir {
namespace {

template <class Number>
bool compare_numbers(Op op, Number a, Number b) {
  switch (op) {
    case Op::Equal: return a == b;
    case Op::NotEqual: return a != b;
    case Op::Less: return a < b;
    case Op::LessEqual: return a <= b;
    default: throw std::logic_error("not a comparison");
  }
}

Value fold_reals(Op op, double a, double b) {
  if (is_comparison(op)) return truth(compare_numbers(op, a, b));

  switch (op) {
    case Op::Add: return real(a + b);
    case Op::Subtract: return real(a - b);
    case Op::Multiply: return real(a * b);
    case Op::Divide: return real(a / b);
    default: throw std::logic_error("not an operation on reals");
  }
}

/// Null for a division by zero. That stays in the code, where a check in front of it keeps it from running.
Value fold_integers(Op op, Type type, std::int64_t a, std::int64_t b) {
  if (is_comparison(op)) return truth(compare_numbers(op, a, b));

  // Unsigned arithmetic wraps round, where signed would be undefined.
  const auto x = static_cast<std::uint64_t>(a);
  const auto y = static_cast<std::uint64_t>(b);
  const auto wrapped = [&](std::uint64_t result) { return constant(type, static_cast<std::int64_t>(result)); };

  switch (op) {
    case Op::Add:
    case Op::WrapAdd: return wrapped(x + y);
    case Op::Subtract:
    case Op::WrapSubtract: return wrapped(x - y);
    case Op::Multiply:
    case Op::WrapMultiply: return wrapped(x * y);
    case Op::Divide: return b == 0 ? nullptr : constant(type, a / b);
    case Op::Remainder: return b == 0 ? nullptr : constant(type, a % b);
    case Op::And: return wrapped(x & y);
    case Op::Or: return wrapped(x | y);
    case Op::Xor: return wrapped(x ^ y);
    case Op::ShiftLeft: return wrapped(x << y);
    case Op::ShiftRight: return constant(type, a >> b);
    default: throw std::logic_error("not an operation on integers");
  }
}

/// `x op c`, where c is a constant that makes the result x or c. Else null. All these operations commute.
Value fold_identity(Op op, const Value& x, const Value& c) {
  // Reals are left alone: x + 0 is not x for x = -0, and x * 0 is not 0 for NaN.
  if (!is_constant(c) || c->type == f64) return nullptr;

  if (c->type == boolean) {
    const bool is_true = c->integer != 0;
    if (op == Op::And) return is_true ? x : c;
    if (op == Op::Or) return is_true ? c : x;
  }

  if (op == Op::Add && c->integer == 0) return x;
  if (op == Op::Multiply && c->integer == 1) return x;
  if (op == Op::Multiply && c->integer == 0) return c;
  return nullptr;
}

}  // namespace

Value fold_binary(Op op, const Value& a, const Value& b) {
  if (is_constant(a) && is_constant(b)) {
    if (a->type == f64) return fold_reals(op, a->real, b->real);
    return fold_integers(op, a->type, a->integer, b->integer);
  }

  return is_constant(b) ? fold_identity(op, a, b) : fold_identity(op, b, a);
}

Value fold_unary(Op op, const Node& operand) {
  switch (op) {
    case Op::Not: return truth(operand.integer == 0);
    case Op::Negate: return real(-operand.real);
    case Op::Sqrt: return real(std::sqrt(operand.real));
    case Op::Abs: return real(std::abs(operand.real));
    case Op::Floor: return real(std::floor(operand.real));
    default: throw std::logic_error("not an operation on one operand");
  }
}

Value fold_conversion(Type type, const Node& operand) {
  if (operand.type != f64) return constant(type, operand.integer);

  // If the real does not fit, a check in front of the conversion stops the run, so any number will do.
  const bool fits = std::abs(operand.real) < i64_limit;
  return constant(type, fits ? static_cast<std::int64_t>(operand.real) : 0);
}

Value fold_call(const Routine& pure_routine, const std::vector<Value>& arguments) {
  if (arguments.size() == 1) {
    const auto function = reinterpret_cast<double (*)(double)>(pure_routine.address);
    return real(function(arguments[0]->real));
  }

  const auto function = reinterpret_cast<double (*)(double, double)>(pure_routine.address);
  return real(function(arguments[0]->real, arguments[1]->real));
}

}  // namespace cleave::ir
