/// \file
/// Building IR expressions. Constants are folded as they are built.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "plan/ir.h"

namespace cleave::ir {

Value constant(Type type, std::int64_t value);
inline Value integer(std::int64_t value) { return constant(i64, value); }
inline Value truth(bool value) { return constant(boolean, value ? 1 : 0); }
Value real(double value);
Value string(std::string text);
inline bool is_constant(const Value& value) { return value->op == Op::Constant; }

Value unary(Op op, const Value& operand);
/// Throws std::logic_error unless the types agree.
Value binary(Op op, const Value& a, const Value& b);
inline Value binary(Op op, const Value& a, std::int64_t b) { return binary(op, a, constant(a->type, b)); }
Value select(const Value& condition, const Value& yes, const Value& no);
Value convert(Type type, const Value& value);
Value bits(Type type, const Value& value);

Value element(const Value& pointer, const Value& index);
inline Value element(const Value& pointer, std::int64_t index) { return element(pointer, integer(index)); }
Value prefetch(const Value& place);
Value offset(const Value& pointer, const Value& index);
Value field(const Value& pointer, std::string name, std::size_t byte_offset, Type type);

Value call(Type result, std::string function, std::vector<Value> arguments);
/// Numbers are converted to the types that the routine takes.
Value call_routine(const std::string& name, std::vector<Value> arguments);

inline Value operator+(const Value& a, const Value& b) { return binary(Op::Add, a, b); }
inline Value operator+(const Value& a, std::int64_t b) { return binary(Op::Add, a, b); }
inline Value operator-(const Value& a, const Value& b) { return binary(Op::Subtract, a, b); }
inline Value operator*(const Value& a, const Value& b) { return binary(Op::Multiply, a, b); }
inline Value operator*(const Value& a, std::int64_t b) { return binary(Op::Multiply, a, b); }
inline Value operator/(const Value& a, const Value& b) { return binary(Op::Divide, a, b); }

template <class B>
Value equal(const Value& a, const B& b) {
  return binary(Op::Equal, a, b);
}
template <class B>
Value unequal(const Value& a, const B& b) {
  return binary(Op::NotEqual, a, b);
}
template <class B>
Value less(const Value& a, const B& b) {
  return binary(Op::Less, a, b);
}
inline Value negation(const Value& condition) { return unary(Op::Not, condition); }
inline Value both(const Value& a, const Value& b) { return binary(Op::And, a, b); }
inline Value either(const Value& a, const Value& b) { return binary(Op::Or, a, b); }
inline Value has_any(const Value& flags, std::int64_t mask) { return unequal(binary(Op::And, flags, mask), 0); }

}  // namespace cleave::ir
