#include "plan/values.h"

#include <algorithm>
#include <bit>
#include <memory>
#include <stdexcept>
#include <utility>

#include "plan/folding.h"

namespace cleave::ir {
namespace {

Value make_node(Op op, Type type, std::vector<Value> operands, std::string name = {}, std::int64_t number = 0) {
  return std::make_shared<Node>(Node{op, type, std::move(operands), std::move(name), number});
}

}  // namespace

Value constant(Type type, std::int64_t value) {
  if (type == f64) return real(static_cast<double>(value));

  if (type == u8) value = static_cast<std::uint8_t>(value);
  if (type == u32) value = static_cast<std::uint32_t>(value);
  return make_node(Op::Constant, type, {}, {}, value);
}

Value real(double value) { return std::make_shared<Node>(Node{.op = Op::Constant, .type = f64, .real = value}); }

Value string(std::string text) {
  constexpr Type const_char_pointer{.scalar = Scalar::Char, .indirection = 1, .read_only = true};
  return make_node(Op::String, const_char_pointer, {}, std::move(text));
}

Value unary(Op op, const Value& operand) {
  if (is_constant(operand)) return fold_unary(op, *operand);

  // !!a is a, and !(a == b) is a != b. But !(a < b) is not b <= a, since either may be NaN.
  if (op == Op::Not) {
    if (operand->op == Op::Not) return operand->operands[0];
    if (operand->op == Op::Equal) return make_node(Op::NotEqual, boolean, operand->operands);
    if (operand->op == Op::NotEqual) return make_node(Op::Equal, boolean, operand->operands);
  }

  return make_node(op, operand->type, {operand});
}

Value binary(Op op, const Value& a, const Value& b) {
  if (a->type != b->type) throw std::logic_error("IR operands differ in type");

  if (Value folded = fold_binary(op, a, b)) return folded;
  return make_node(op, is_comparison(op) ? boolean : a->type, {a, b});
}

Value select(const Value& condition, const Value& if_true, const Value& if_false) {
  if (is_constant(condition)) return condition->integer != 0 ? if_true : if_false;
  return make_node(Op::Select, if_true->type, {condition, if_true, if_false});
}

Value convert(Type type, const Value& value) {
  if (value->type == type) return value;
  if (type == boolean) return not_equal(value, 0);
  if (is_constant(value)) return fold_conversion(type, *value);
  return make_node(Op::Convert, type, {value});
}

Value reinterpret(Type type, const Value& value) {
  if (value->type == type) return value;
  if (!is_constant(value)) return make_node(Op::Bits, type, {value});

  if (type == f64) return real(std::bit_cast<double>(value->integer));
  return integer(std::bit_cast<std::int64_t>(value->real));
}

Value element(const Value& pointer, const Value& index) {
  return make_node(Op::Element, pointer->type.pointee(), {pointer, index});
}

Value element_address(const Value& pointer, const Value& index) {
  if (is_constant(index) && index->integer == 0) return pointer;
  return make_node(Op::Address, pointer->type, {element(pointer, index)});
}

Value field(const Value& pointer, std::string name, std::size_t byte_offset, Type type) {
  return make_node(Op::Field, type, {pointer}, std::move(name), static_cast<std::int64_t>(byte_offset));
}

Value prefetch(const Value& place) {
  const Value address = make_node(Op::Address, place->type.pointer(), {place});
  return make_node(Op::Prefetch, nothing, {address});
}

Value call(Type result, std::string function, std::vector<Value> arguments) {
  return make_node(Op::Call, result, std::move(arguments), std::move(function));
}

Value call_routine(const std::string& name, std::vector<Value> arguments) {
  const Routine* routine = find_routine(name);
  if (routine == nullptr || routine->parameters.size() != arguments.size()) {
    throw std::logic_error("bad call of " + name);
  }

  for (std::size_t k = 0; k < arguments.size(); ++k) {
    const Type parameter = routine->parameters[k];
    const bool is_number = parameter.indirection == 0;
    if (is_number) arguments[k] = convert(parameter, arguments[k]);
  }

  if (routine->is_pure() && std::ranges::all_of(arguments, is_constant)) return fold_call(*routine, arguments);
  return call(routine->result, name, std::move(arguments));
}

}  // namespace cleave::ir
