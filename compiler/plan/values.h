/// \file
/// Building IR expressions. Nothing here emits a statement, and constants are folded as they are built.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "plan/ir.h"

namespace cleave::ir {

// Constants.

/// A number of any scalar type. It is cut to the width of a u8 or a u32, as C would.
Value constant(Type type, std::int64_t value);
inline Value integer(std::int64_t value) { return constant(i64, value); }
inline Value truth(bool value) { return constant(boolean, value ? 1 : 0); }
Value real(double value);
Value string(std::string text);

inline bool is_constant(const Value& value) { return value->op == Op::Constant; }

// Operations. Where the second operand is a plain number, it takes the type of the first.

Value unary(Op op, const Value& operand);
/// Throws std::logic_error unless the types agree.
Value binary(Op op, const Value& a, const Value& b);
inline Value binary(Op op, const Value& a, std::int64_t b) { return binary(op, a, constant(a->type, b)); }

inline Value operator+(const Value& a, const Value& b) { return binary(Op::Add, a, b); }
inline Value operator+(const Value& a, std::int64_t b) { return binary(Op::Add, a, b); }
inline Value operator-(const Value& a, const Value& b) { return binary(Op::Subtract, a, b); }
inline Value operator*(const Value& a, const Value& b) { return binary(Op::Multiply, a, b); }
inline Value operator*(const Value& a, std::int64_t b) { return binary(Op::Multiply, a, b); }
inline Value operator/(const Value& a, const Value& b) { return binary(Op::Divide, a, b); }

// A Value is a pointer, so == and < would compare nodes. These build the comparisons.
inline Value equal(const Value& a, const Value& b) { return binary(Op::Equal, a, b); }
inline Value equal(const Value& a, std::int64_t b) { return binary(Op::Equal, a, b); }
inline Value not_equal(const Value& a, const Value& b) { return binary(Op::NotEqual, a, b); }
inline Value not_equal(const Value& a, std::int64_t b) { return binary(Op::NotEqual, a, b); }
inline Value less(const Value& a, const Value& b) { return binary(Op::Less, a, b); }
inline Value less(const Value& a, std::int64_t b) { return binary(Op::Less, a, b); }
inline Value less_equal(const Value& a, const Value& b) { return binary(Op::LessEqual, a, b); }

// These may evaluate all their operands. To skip one, use a branch of the Builder.
inline Value logical_not(const Value& condition) { return unary(Op::Not, condition); }
inline Value logical_and(const Value& a, const Value& b) { return binary(Op::And, a, b); }
inline Value logical_or(const Value& a, const Value& b) { return binary(Op::Or, a, b); }
Value select(const Value& condition, const Value& if_true, const Value& if_false);

/// (flags & mask) != 0
inline Value has_any_bit(const Value& flags, std::int64_t mask) { return not_equal(binary(Op::And, flags, mask), 0); }

/// The same number in another type, as a C cast gives it.
Value convert(Type type, const Value& value);
/// The same 64 bits as an i64 or an f64.
Value reinterpret(Type type, const Value& value);

// Memory. An element or a field is a place: it can be read, or assigned to.

/// pointer[index]
Value element(const Value& pointer, const Value& index);
inline Value element(const Value& pointer, std::int64_t index) { return element(pointer, integer(index)); }
/// &pointer[index]
Value element_address(const Value& pointer, const Value& index);
/// pointer->name
Value field(const Value& pointer, std::string name, std::size_t byte_offset, Type type);
/// A hint that an element will soon be written.
Value prefetch(const Value& place);

// Calls.

/// Calls a function of the program.
Value call(Type result, std::string function, std::vector<Value> arguments);
/// Calls a routine of cleave/abi.h, converting numbers to the types that it takes. Throws std::logic_error for an
/// unknown name or a wrong number of arguments.
Value call_routine(const std::string& name, std::vector<Value> arguments);

}  // namespace cleave::ir
