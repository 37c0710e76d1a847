#include "plan/arithmetic.h"

#include <functional>
#include <optional>

#include "check/builtins.h"

namespace cleave::plan {

using namespace ir;

namespace {

/// A single part stands for each of the other operand's.
Parts by_component(const Parts& a, const Parts& b, const std::function<Value(const Value&, const Value&)>& combine) {
  Parts result;
  for (std::size_t k = 0; k < std::max(a.size(), b.size()); ++k)
    result.push_back(combine(a[k % a.size()], b[k % b.size()]));
  return result;
}

Parts by_component(const Parts& a, const Parts& b, Op on_reals, Op on_ints) {
  return by_component(
      a, b, [&](const Value& x, const Value& y) { return binary(x->type == f64 ? on_reals : on_ints, x, y); });
}

Value negated(const Value& x) {
  return x->type == f64 ? unary(Op::Negate, x) : binary(Op::WrapSubtract, integer(0), x);
}

Value dot(const Parts& a, const Parts& b) {
  Value sum = a[0] * b[0];
  for (std::size_t k = 1; k < a.size(); ++k) sum = sum + a[k] * b[k];
  return sum;
}

Parts cross(const Parts& a, const Parts& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

Parts row(const Parts& m, std::size_t i) { return {m[3 * i], m[3 * i + 1], m[3 * i + 2]}; }
Parts column(const Parts& m, std::size_t j) { return {m[j], m[3 + j], m[6 + j]}; }

Parts matrix(const std::function<Value(std::size_t, std::size_t)>& entry) {
  Parts m;
  for (std::size_t k = 0; k < 9; ++k) m.push_back(entry(k / 3, k % 3));
  return m;
}

Parts product(const Parts& a, const Parts& b) {
  if (a.size() == 1 || b.size() == 1) return by_component(a, b, Op::Multiply, Op::WrapMultiply);
  if (b.size() == 3) return {dot(row(a, 0), b), dot(row(a, 1), b), dot(row(a, 2), b)};
  return matrix([&](std::size_t i, std::size_t j) { return dot(row(a, i), column(b, j)); });
}

/// The lowest int over -1 would trap, so -1 never reaches the division.
Value divide_ints(const MapAccess& map, bool remainder, const Value& a, const Value& b, const check::Span& span) {
  map.fail_if(equal(b, 0), span, "an int is divided by zero");
  if (is_constant(b) && b->integer == 0) return b;
  const Value divisor = select(equal(b, -1), integer(1), b);
  return remainder ? binary(Op::Remainder, a, divisor) : select(equal(b, -1), negated(a), a / divisor);
}

Value to_int(const MapAccess& map, const Value& x, const check::Span& span) {
  if (x->type == f64)
    map.fail_if(negation(less(unary(Op::Abs, x), real(0x1p63))), span, "this real does not fit in an int");
  return convert(i64, x);
}

Value all_equal(const Parts& a, const Parts& b) {
  Value result = truth(true);
  for (std::size_t k = 0; k < a.size(); ++k) result = both(result, equal(a[k], b[k]));
  return result;
}

Value predicate(Builder& code, const std::string& name, const std::vector<Parts>& points) {
  const Value coordinates = code.array("points", f64, 3 * std::ssize(points));
  for (std::int64_t k = 0; k < 3 * std::ssize(points); ++k) code.assign(element(coordinates, k), points[k / 3][k % 3]);
  const std::string dimension = points.size() == 3 ? "_2d" : "_3d";
  return code.let(name, call_routine("cleave_" + name + (name == "orient" ? dimension : ""), {coordinates}));
}

/// Those that use each part of each operand once, and so need no variables.
std::optional<Parts> in_line(const std::string& name, const std::vector<Parts>& operands) {
  if (name == "identity") return matrix([](std::size_t i, std::size_t j) { return real(i == j ? 1 : 0); });
  const Parts& a = operands.front();
  const Parts& b = operands.back();
  if (name == "+") return by_component(a, b, Op::Add, Op::WrapAdd);
  if (name == "-") return by_component(a, b, Op::Subtract, Op::WrapSubtract);
  if (name == "*" && a.size() + b.size() == 2) return product(a, b);
  if (name == "neg") return by_component(a, a, [](const Value& x, const Value& /*same*/) { return negated(x); });
  if (name == "not") return Parts{negation(a[0])};
  if (name == "==") return Parts{all_equal(a, b)};
  if (name == "!=") return Parts{negation(all_equal(a, b))};
  if (name == "<" || name == "<=") return Parts{binary(name == "<" ? Op::Less : Op::LessEqual, a[0], b[0])};
  if (name == ">" || name == ">=") return Parts{binary(name == ">" ? Op::Less : Op::LessEqual, b[0], a[0])};
  if (name[0] == '.') return a.size() == 3 ? Parts{a[name[1] - 'x']} : row(a, name[1] - 'x');
  if (name == "real") return Parts{convert(f64, a[0])};
  if (name == "sqrt" || name == "floor") return Parts{unary(name == "sqrt" ? Op::Sqrt : Op::Floor, a[0])};
  if (name == "dot") return Parts{dot(a, b)};
  if (name == "trace") return Parts{a[0] + a[4] + a[8]};
  if (name == "transpose") return matrix([&](std::size_t i, std::size_t j) { return a[3 * j + i]; });
  if (name != "vec3" && name != "mat3") return std::nullopt;
  Parts joined;
  for (const Parts& operand : operands) joined.insert(joined.end(), operand.begin(), operand.end());
  return joined;
}

}  // namespace

Parts apply_builtin(const MapAccess& map, const std::string& name, std::vector<Parts> operands,
                    const check::Span& span) {
  if (std::optional<Parts> result = in_line(name, operands)) return *result;
  for (Parts& operand : operands) operand = let_parts(map.code, "t", operand);
  const Parts& a = operands.front();
  const Parts& b = operands.back();
  const bool on_ints = a[0]->type == i64;
  if (name == "*") return product(a, b);
  if (check::is_predicate(name)) return {predicate(map.code, name, operands)};
  if ((name == "/" || name == "%") && on_ints) return {divide_ints(map, name == "%", a[0], b[0], span)};
  if (name == "/") return by_component(a, b, Op::Divide, Op::Divide);
  if (name == "int") return {to_int(map, a[0], span)};
  if (name == "min") return by_component(a, b, [](const Value& x, const Value& y) { return select(less(y, x), y, x); });
  if (name == "max") return by_component(a, b, [](const Value& x, const Value& y) { return select(less(x, y), y, x); });
  if (name == "abs" && on_ints) return {select(less(a[0], 0), negated(a[0]), a[0])};
  if (name == "abs") return by_component(a, a, [](const Value& x, const Value& /*same*/) { return unary(Op::Abs, x); });
  if (name == "cross") return cross(a, b);
  if (name == "norm") return {unary(Op::Sqrt, dot(a, a))};
  if (name == "normalize") {
    const Value length = map.code.let("length", unary(Op::Sqrt, dot(a, a)));
    return by_component(a, {map.code.let("divisor", select(equal(length, 0), real(1), length))}, Op::Divide,
                        Op::Divide);
  }
  if (name == "outer") return matrix([&](std::size_t i, std::size_t j) { return a[i] * b[j]; });
  if (name == "det") return {dot(row(a, 0), cross(row(a, 1), row(a, 2)))};
  return {call_routine(name == "%" ? "cleave_fmod" : "cleave_" + name, operands.size() == 1 ? a : Parts{a[0], b[0]})};
}

}  // namespace cleave::plan
