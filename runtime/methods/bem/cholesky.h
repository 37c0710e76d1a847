/// \file
/// Dense matrices, their products, and a Cholesky factor that grows with the cracks.
#pragma once

#include <span>
#include <vector>

#include "cleave/gmap.h"

namespace cleave::bem {

/// The boundary elements cannot be made or solved.
class Breakdown : public InputError {
 public:
  using InputError::InputError;
};

/// Dense, and stored by columns. It starts as zeros.
struct Matrix {
  Matrix(std::size_t row_count, std::size_t column_count)
      : rows(row_count), columns(column_count), values(rows * columns) {}

  double* at(std::size_t i, std::size_t j) { return values.data() + j * rows + i; }
  const double* at(std::size_t i, std::size_t j) const { return values.data() + j * rows + i; }

  /// Here i and j count blocks of 3 x 3, of which there is one for each pair of points or triangles.
  void set_block(std::size_t i, std::size_t j, const Mat3& block) {
    for (std::size_t k = 0; k < 9; ++k) *at(3 * i + k / 3, 3 * j + k % 3) = block[k];
  }

  std::size_t rows, columns;
  std::vector<double> values;
};

/// y += factor A x.
void add_product(const Matrix& a, const double* x, double factor, double* y);
/// y += factor A^T x.
void add_transposed_product(const Matrix& a, const double* x, double factor, double* y);
/// Adds A^T B to the rows of C from `first_row` on.
void add_transposed_product(const Matrix& a, const Matrix& b, Matrix& c, std::size_t first_row);

/// A = R^T R, with R upper triangular, for a symmetric positive definite A that keeps gaining rows and columns.
/// What is factorised is never touched again. forward() and then backward() solve A x = b in the place of b.
class GrowingCholesky {
 public:
  std::size_t size() const { return panels_.empty() ? 0 : panels_.back().rows; }

  /// Takes new columns of A, down to their diagonal block. Where quadrature has left that block indefinite, as between
  /// sheets that nearly coincide, its diagonal is raised. Throws Breakdown if that does not help.
  void extend(Matrix columns);

  /// x becomes R^-T x.
  void forward(Matrix& x) const;
  /// x, of one column, becomes R^-1 x.
  void backward(Matrix& x) const;

 private:
  /// For `count` columns that lie `stride` apart.
  void forward(double* x, std::size_t stride, std::size_t count) const;

  std::vector<Matrix> panels_;  // consecutive columns of R, each down to its diagonal block
};

}  // namespace cleave::bem
