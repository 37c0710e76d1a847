#include "plan/arithmetic.h"

#include <optional>

#include "check/builtins.h"
#include "plan/folding.h"
#include "plan/linear_algebra.h"

namespace cleave::plan {

using namespace ir;

namespace {

// Scalars. A user's ints wrap round on overflow, so they take the Wrap operations.

Value add_scalars(const Value& x, const Value& y) { return binary(x->type == f64 ? Op::Add : Op::WrapAdd, x, y); }

Value subtract_scalars(const Value& x, const Value& y) {
  return binary(x->type == f64 ? Op::Subtract : Op::WrapSubtract, x, y);
}

Value multiply_scalars(const Value& x, const Value& y) {
  return binary(x->type == f64 ? Op::Multiply : Op::WrapMultiply, x, y);
}

Value divide_reals(const Value& x, const Value& y) { return x / y; }

Value negate_scalar(const Value& x) { return x->type == f64 ? unary(Op::Negate, x) : subtract_scalars(integer(0), x); }

Value abs_of_scalar(const Value& x) {
  return x->type == f64 ? unary(Op::Abs, x) : select(less(x, 0), negate_scalar(x), x);
}

Value min_of_scalars(const Value& x, const Value& y) { return select(less(y, x), y, x); }
Value max_of_scalars(const Value& x, const Value& y) { return select(less(x, y), y, x); }

/// `name` is "/" or "%".
///
///     if (b == 0) fail
///     a / b   is   b == -1 ? -a : a / (b == -1 ? 1 : b)
///     a % b   is   a % (b == -1 ? 1 : b)
Value divide_ints(const MapAccess& map, const std::string& name, const Value& a, const Value& b,
                  const check::Span& span) {
  map.fail_if(equal(b, 0), span, "an int is divided by zero");
  if (is_constant(b) && b->integer == 0) return b;  // the run never gets here

  // The lowest int over -1 would trap, and a select evaluates both its sides. So -1 never reaches the division.
  const Value is_minus_one = equal(b, -1);
  const Value divisor = select(is_minus_one, integer(1), b);

  if (name == "%") return binary(Op::Remainder, a, divisor);
  return select(is_minus_one, negate_scalar(a), a / divisor);
}

Value convert_to_int(const MapAccess& map, const Value& x, const check::Span& span) {
  if (x->type == f64) {
    const Value fits = less(unary(Op::Abs, x), real(i64_limit));  // false for NaN
    map.fail_if(logical_not(fits), span, "this real does not fit in an int");
  }
  return convert(i64, x);
}

// Vectors and matrices.

Parts multiply_values(const Parts& a, const Parts& b) {
  if (a.size() == 1 || b.size() == 1) return zip_parts(a, b, multiply_scalars);
  if (b.size() == vec3_parts) return matrix_times_vector(a, b);
  return matrix_times_matrix(a, b);
}

Value all_parts_equal(const Parts& a, const Parts& b) {
  Value result = truth(true);
  for (std::size_t k = 0; k < a.size(); ++k) result = logical_and(result, equal(a[k], b[k]));
  return result;
}

/// A coordinate of a vector, or a row of a matrix. `axis` is 'x', 'y' or 'z'.
Parts select_component(const Parts& a, char axis) {
  const std::size_t index = axis - 'x';
  return a.size() == mat3_parts ? matrix_row(a, index) : Parts{a[index]};
}

/// The zero vector stays zero.
Parts normalize_vector(Builder& code, const Parts& v) {
  const Value length = code.let("length", euclidean_norm(v));
  const Value divisor = code.let("divisor", select(equal(length, 0), real(1), length));
  return zip_parts(v, {divisor}, divide_reals);
}

/// The runtime evaluates the exact predicates, from an array of all the points' coordinates.
Value call_predicate(Builder& code, const std::string& name, const std::vector<Parts>& points) {
  std::string routine = "cleave_" + name;
  if (name == "orient") routine += points.size() == 3 ? "_2d" : "_3d";

  const Value coordinates = code.array_of("points", f64, concatenate(points));
  return code.let(name, call_routine(routine, {coordinates}));
}

// The builtins by name. `a` is the first operand and `b` the last.

std::optional<Value> lower_comparison(const std::string& name, const Parts& a, const Parts& b) {
  if (name == "==") return all_parts_equal(a, b);
  if (name == "!=") return logical_not(all_parts_equal(a, b));
  if (name == "<") return less(a[0], b[0]);
  if (name == "<=") return less_equal(a[0], b[0]);
  if (name == ">") return less(b[0], a[0]);
  if (name == ">=") return less_equal(b[0], a[0]);
  return std::nullopt;
}

/// The builtins that use no part of an operand twice, and so can take it as any expression. Nothing for the others.
std::optional<Parts> lower_on_expressions(const std::string& name, const std::vector<Parts>& operands) {
  if (name == "identity") return identity_matrix();
  if (name == "vec2" || name == "vec3" || name == "mat3") return concatenate(operands);

  const Parts& a = operands.front();
  const Parts& b = operands.back();

  if (name == "+") return zip_parts(a, b, add_scalars);
  if (name == "-") return zip_parts(a, b, subtract_scalars);
  if (name == "*" && a.size() == 1 && b.size() == 1) return Parts{multiply_scalars(a[0], b[0])};
  if (name == "neg") return map_parts(a, negate_scalar);
  if (name == "not") return Parts{logical_not(a[0])};
  if (const std::optional<Value> comparison = lower_comparison(name, a, b)) return Parts{*comparison};

  if (name == "real") return Parts{convert(f64, a[0])};
  if (name == "sqrt") return Parts{unary(Op::Sqrt, a[0])};
  if (name == "floor") return Parts{unary(Op::Floor, a[0])};

  if (name.starts_with('.')) return select_component(a, name[1]);
  if (name == "dot") return Parts{dot_product(a, b)};
  if (name == "trace") return Parts{matrix_trace(a)};
  if (name == "transpose") return transposed_matrix(a);
  return std::nullopt;
}

/// All the others. Their operands are variables or constants.
Parts lower_on_variables(const MapAccess& map, const std::string& name, const std::vector<Parts>& operands,
                         const check::Span& span) {
  const Parts& a = operands.front();
  const Parts& b = operands.back();
  const bool on_ints = a[0]->type == i64;

  if (name == "*") return multiply_values(a, b);
  if ((name == "/" || name == "%") && on_ints) return {divide_ints(map, name, a[0], b[0], span)};
  if (name == "/") return zip_parts(a, b, divide_reals);
  if (name == "%") return {call_routine("cleave_fmod", {a[0], b[0]})};

  if (name == "int") return {convert_to_int(map, a[0], span)};
  if (name == "min") return zip_parts(a, b, min_of_scalars);
  if (name == "max") return zip_parts(a, b, max_of_scalars);
  if (name == "abs") return map_parts(a, abs_of_scalar);

  if (name == "cross") return cross_product(a, b);
  if (name == "outer") return outer_product(a, b);
  if (name == "norm") return {euclidean_norm(a)};
  if (name == "normalize") return normalize_vector(map.code, a);
  if (name == "det") return {matrix_determinant(a)};
  if (check::is_predicate(name)) return {call_predicate(map.code, name, operands)};

  // What is left is the maths library: exp, sin, atan2 and so on.
  return {call_routine("cleave_" + name, concatenate(operands))};
}

}  // namespace

Parts lower_builtin(const MapAccess& map, const std::string& name, std::vector<Parts> operands,
                    const check::Span& span) {
  if (std::optional<Parts> result = lower_on_expressions(name, operands)) return *result;

  // An IR expression is evaluated wherever it stands, so one that is used twice must go into a variable.
  for (Parts& operand : operands) operand = let_parts(map.code, "t", operand);
  return lower_on_variables(map, name, operands, span);
}

}  // namespace cleave::plan
