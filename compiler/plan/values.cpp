#include "plan/values.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <stdexcept>
#include <utility>

namespace cleave::ir {
namespace {

Value node(Op op, Type type, std::vector<Value> operands, std::string name = {}, std::int64_t number = 0) {
  return std::make_shared<Node>(Node{op, type, std::move(operands), std::move(name), number});
}

bool compares(Op op) { return op >= Op::Equal; }

template <class T>
Value compare(Op op, T a, T b) {
  if (op == Op::Less) return truth(a < b);
  if (op == Op::LessEqual) return truth(a <= b);
  return truth((a == b) == (op == Op::Equal));
}

Value fold_reals(Op op, double a, double b) {
  if (compares(op)) return compare(op, a, b);
  if (op == Op::Add) return real(a + b);
  if (op == Op::Subtract) return real(a - b);
  return real(op == Op::Multiply ? a * b : a / b);
}

/// Null for a division by zero, which a check in front of it keeps from running.
Value fold_integers(Op op, Type type, std::int64_t a, std::int64_t b) {
  if (compares(op)) return compare(op, a, b);
  const auto x = static_cast<std::uint64_t>(a);
  const auto y = static_cast<std::uint64_t>(b);
  const auto result = [&](std::uint64_t value) { return constant(type, static_cast<std::int64_t>(value)); };
  switch (op) {
    case Op::Add:
    case Op::WrapAdd: return result(x + y);
    case Op::Subtract:
    case Op::WrapSubtract: return result(x - y);
    case Op::Multiply:
    case Op::WrapMultiply: return result(x * y);
    case Op::Divide: return b == 0 ? nullptr : constant(type, a / b);
    case Op::Remainder: return b == 0 ? nullptr : constant(type, a % b);
    case Op::And: return result(x & y);
    case Op::Or: return result(x | y);
    case Op::Xor: return result(x ^ y);
    default: return op == Op::ShiftLeft ? result(x << y) : constant(type, a >> b);
  }
}

/// `other` combined with a constant, where that is one of the two; else null.
Value simplify(Op op, const Value& other, const Value& known) {
  if (!is_constant(known) || known->type == f64) return nullptr;
  if (known->type == boolean && (op == Op::And || op == Op::Or))
    return (known->integer != 0) == (op == Op::And) ? other : known;
  if ((op == Op::Add && known->integer == 0) || (op == Op::Multiply && known->integer == 1)) return other;
  return op == Op::Multiply && known->integer == 0 ? known : nullptr;
}

}  // namespace

Value constant(Type type, std::int64_t value) {
  if (type == f64) return real(static_cast<double>(value));
  if (type == u8) value &= 0xff;
  if (type == u32) value &= 0xffffffff;
  return node(Op::Constant, type, {}, {}, value);
}

Value real(double value) { return std::make_shared<Node>(Node{.op = Op::Constant, .type = f64, .real = value}); }
Value string(std::string text) { return node(Op::String, {Scalar::Char, 1, true}, {}, std::move(text)); }

Value unary(Op op, const Value& operand) {
  if (op == Op::Not && operand->op == Op::Not) return operand->operands[0];
  if (op == Op::Not && (operand->op == Op::Equal || operand->op == Op::NotEqual)) {
    return node(operand->op == Op::Equal ? Op::NotEqual : Op::Equal, boolean, operand->operands);
  }
  if (!is_constant(operand)) return node(op, operand->type, {operand});
  switch (op) {
    case Op::Not: return truth(operand->integer == 0);
    case Op::Negate: return real(-operand->real);
    case Op::Sqrt: return real(std::sqrt(operand->real));
    case Op::Abs: return real(std::abs(operand->real));
    default: return real(std::floor(operand->real));
  }
}

Value binary(Op op, const Value& a, const Value& b) {
  if (a->type != b->type) throw std::logic_error("IR operands differ in type");
  Value folded;
  if (is_constant(a) && is_constant(b)) {
    folded = a->type == f64 ? fold_reals(op, a->real, b->real) : fold_integers(op, a->type, a->integer, b->integer);
  }
  if (!folded) folded = simplify(op, a, b);
  if (!folded) folded = simplify(op, b, a);
  return folded ? folded : node(op, compares(op) ? boolean : a->type, {a, b});
}

Value select(const Value& condition, const Value& yes, const Value& no) {
  if (is_constant(condition)) return condition->integer != 0 ? yes : no;
  return node(Op::Select, yes->type, {condition, yes, no});
}

Value convert(Type type, const Value& value) {
  if (value->type == type) return value;
  if (type == boolean) return unequal(value, 0);
  if (!is_constant(value)) return node(Op::Convert, type, {value});
  if (value->type != f64) return constant(type, value->integer);
  return constant(type, std::abs(value->real) < 0x1p63 ? static_cast<std::int64_t>(value->real) : 0);
}

Value bits(Type type, const Value& value) {
  if (value->type == type) return value;
  if (!is_constant(value)) return node(Op::Bits, type, {value});
  return type == f64 ? real(std::bit_cast<double>(value->integer)) : integer(std::bit_cast<std::int64_t>(value->real));
}

Value element(const Value& pointer, const Value& index) {
  return node(Op::Element, pointer->type.pointee(), {pointer, index});
}

Value prefetch(const Value& place) {
  return node(Op::Prefetch, nothing, {node(Op::Address, place->type.pointer(), {place})});
}

Value offset(const Value& pointer, const Value& index) {
  if (is_constant(index) && index->integer == 0) return pointer;
  return node(Op::Address, pointer->type, {element(pointer, index)});
}

Value field(const Value& pointer, std::string name, std::size_t byte_offset, Type type) {
  return node(Op::Field, type, {pointer}, std::move(name), static_cast<std::int64_t>(byte_offset));
}

Value call(Type result, std::string function, std::vector<Value> arguments) {
  return node(Op::Call, result, std::move(arguments), std::move(function));
}

Value call_routine(const std::string& name, std::vector<Value> arguments) {
  const Routine* routine = find_routine(name);
  if (routine == nullptr || routine->parameters.size() != arguments.size())
    throw std::logic_error("bad call of " + name);
  for (std::size_t k = 0; k < arguments.size(); ++k) {
    if (routine->parameters[k].indirection == 0) arguments[k] = convert(routine->parameters[k], arguments[k]);
  }
  if (!routine->is_pure() || !std::ranges::all_of(arguments, is_constant))
    return call(routine->result, name, std::move(arguments));
  if (arguments.size() == 1) return real(reinterpret_cast<double (*)(double)>(routine->address)(arguments[0]->real));
  return real(reinterpret_cast<double (*)(double, double)>(routine->address)(arguments[0]->real, arguments[1]->real));
}

}  // namespace cleave::ir
