/// \file
/// Constant folding, which values.h does as it builds. A folded value has the very bits that the code would compute.
#pragma once

#include <vector>

#include "plan/ir.h"

namespace cleave::ir {

/// 2^63. A real fits in an i64 if its absolute value is below this.
inline constexpr double i64_limit = 0x1p63;

inline bool is_comparison(Op op) {
  return op == Op::Equal || op == Op::NotEqual || op == Op::Less || op == Op::LessEqual;
}

/// `a op b` if both are constants, or if one is a constant that makes the operation trivial, as in x + 0. Else null.
Value fold_binary(Op op, const Value& a, const Value& b);

// All operands of these are constants.
Value fold_unary(Op op, const Node& operand);
Value fold_conversion(Type type, const Node& operand);
Value fold_call(const Routine& pure_routine, const std::vector<Value>& arguments);

}  // namespace cleave::ir
