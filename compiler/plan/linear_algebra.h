/// \file
/// Vectors and matrices as formulas over their parts. Nothing here emits a statement. Sums run from left to right,
/// and the back ends keep that order.
#pragma once

#include <cstddef>
#include <functional>

#include "plan/parts.h"

namespace cleave::plan {

/// f(a[k]) for each part.
Parts map_parts(const Parts& a, const std::function<Value(const Value&)>& f);
/// f(a[k], b[k]) for each part. A scalar goes with every part of the other operand.
Parts zip_parts(const Parts& a, const Parts& b, const std::function<Value(const Value&, const Value&)>& f);

/// a . b, or for matrices the sum of the products of their entries.
Value dot_product(const Parts& a, const Parts& b);
Parts cross_product(const Parts& a, const Parts& b);
/// a b^T
Parts outer_product(const Parts& a, const Parts& b);
/// The Euclidean norm of a vector, or the Frobenius norm of a matrix.
Value euclidean_norm(const Parts& a);

Parts identity_matrix();
Parts matrix_row(const Parts& m, std::size_t i);
Parts transposed_matrix(const Parts& m);
Value matrix_trace(const Parts& m);
Value matrix_determinant(const Parts& m);
Parts matrix_times_vector(const Parts& m, const Parts& v);
Parts matrix_times_matrix(const Parts& a, const Parts& b);

}  // namespace cleave::plan
