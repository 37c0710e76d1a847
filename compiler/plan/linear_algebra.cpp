#include "plan/linear_algebra.h"

#include <algorithm>

namespace cleave::plan {

using namespace ir;

namespace {

/// Row i, column j.
const Value& matrix_entry(const Parts& m, std::size_t i, std::size_t j) { return m[3 * i + j]; }

Parts matrix_column(const Parts& m, std::size_t j) {
  return {matrix_entry(m, 0, j), matrix_entry(m, 1, j), matrix_entry(m, 2, j)};
}

Parts make_matrix(const std::function<Value(std::size_t i, std::size_t j)>& entry) {
  Parts m;
  for (std::size_t i = 0; i < 3; ++i) {
    for (std::size_t j = 0; j < 3; ++j) m.push_back(entry(i, j));
  }
  return m;
}

}  // namespace

Parts map_parts(const Parts& a, const std::function<Value(const Value&)>& f) {
  Parts result(a.size());
  std::ranges::transform(a, result.begin(), f);
  return result;
}

Parts zip_parts(const Parts& a, const Parts& b, const std::function<Value(const Value&, const Value&)>& f) {
  Parts result(std::max(a.size(), b.size()));
  for (std::size_t k = 0; k < result.size(); ++k) {
    const Value& x = a.size() == 1 ? a[0] : a[k];
    const Value& y = b.size() == 1 ? b[0] : b[k];
    result[k] = f(x, y);
  }
  return result;
}

Value dot_product(const Parts& a, const Parts& b) {
  Value sum = a[0] * b[0];
  for (std::size_t k = 1; k < a.size(); ++k) sum = sum + a[k] * b[k];
  return sum;
}

Parts cross_product(const Parts& a, const Parts& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

Parts outer_product(const Parts& a, const Parts& b) {
  return make_matrix([&](std::size_t i, std::size_t j) { return a[i] * b[j]; });
}

Value euclidean_norm(const Parts& a) { return unary(Op::Sqrt, dot_product(a, a)); }

Parts identity_matrix() {
  return make_matrix([](std::size_t i, std::size_t j) { return real(i == j ? 1 : 0); });
}

Parts matrix_row(const Parts& m, std::size_t i) {
  return {matrix_entry(m, i, 0), matrix_entry(m, i, 1), matrix_entry(m, i, 2)};
}

Parts transposed_matrix(const Parts& m) {
  return make_matrix([&](std::size_t i, std::size_t j) { return matrix_entry(m, j, i); });
}

Value matrix_trace(const Parts& m) { return matrix_entry(m, 0, 0) + matrix_entry(m, 1, 1) + matrix_entry(m, 2, 2); }

/// The triple product of the rows.
Value matrix_determinant(const Parts& m) {
  return dot_product(matrix_row(m, 0), cross_product(matrix_row(m, 1), matrix_row(m, 2)));
}

Parts matrix_times_vector(const Parts& m, const Parts& v) {
  return {dot_product(matrix_row(m, 0), v), dot_product(matrix_row(m, 1), v), dot_product(matrix_row(m, 2), v)};
}

Parts matrix_times_matrix(const Parts& a, const Parts& b) {
  return make_matrix([&](std::size_t i, std::size_t j) { return dot_product(matrix_row(a, i), matrix_column(b, j)); });
}

}  // namespace cleave::plan
