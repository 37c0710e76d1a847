/// \file
/// The few routines of OpenBLAS that the boundary elements need. They may be called on several threads at once.
///
/// The library is loaded on first use, and starts no thread. It would split sums by the number of its threads, while
/// the callers split columns, so that the result is the same on any number.
#pragma once

#include <cstddef>

namespace cleave::bem::blas {

/// Every routine does this first. Throws InputError if the library is missing, or a limit on memory leaves it no room.
void load();

/// A part of a matrix that lies by columns.
template <class Real>
struct Block {
  Real* first;
  std::size_t rows, columns;
  std::size_t stride;  // from one column to the next
};
using Input = Block<const double>;
using Output = Block<double>;

/// Whether a routine takes its matrix as it is, or transposed: op(A) is A or A^T.
enum class Op { Plain, Transposed };

/// y += factor op(A) x (dgemv).
void add_product(Op op, Input a, const double* x, double factor, double* y);
/// C += factor A^T B (dgemm).
void add_transposed_product(Input a, Input b, double factor, Output c);
/// C -= A^T A, in the upper triangle of C (dsyrk).
void subtract_gram(Input a, Output c);

/// x becomes op(R)^-1 x, for an upper triangular R (dtrsv).
void solve(Op op, Input r, double* x);
/// X becomes R^-T X (dtrsm).
void solve_transposed(Input r, Output x);

/// The upper triangle of A becomes R, where A = R^T R (dpotrf). False if A is not positive definite.
bool factorise(Output a);

}  // namespace cleave::bem::blas
