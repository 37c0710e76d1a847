#include "methods/bem/cholesky.h"

#include <cblas.h>
#include <f77blas.h>

#include <algorithm>
#include <cmath>

#include "system/parallel.h"

namespace cleave::bem {
namespace {

constexpr std::size_t columns_in_a_task = 96;

/// BLAS would split sums by the number of its threads. Ours split columns, so the result is the same on any number.
void keep_blas_to_one_thread() { [[maybe_unused]] static const bool done = (openblas_set_num_threads(1), true); }

void multiply(CBLAS_TRANSPOSE how, const Matrix& a, std::size_t rows, const double* x, double factor, double* y) {
  keep_blas_to_one_thread();
  if (rows > 0) cblas_dgemv(CblasColMajor, how, rows, a.columns, factor, a.values.data(), a.rows, x, 1, 1, y, 1);
}

}  // namespace

void add_product(const Matrix& a, const double* x, double factor, double* y) {
  multiply(CblasNoTrans, a, a.rows, x, factor, y);
}

void add_transposed_product(const Matrix& a, const double* x, double factor, double* y) {
  multiply(CblasTrans, a, a.rows, x, factor, y);
}

void add_transposed_product(const Matrix& a, const Matrix& b, Matrix& c, std::size_t first_row) {
  keep_blas_to_one_thread();
  system::parallel_ranges(a.rows == 0 ? 0 : b.columns, columns_in_a_task, [&](std::size_t from, std::size_t to) {
    cblas_dgemm(CblasColMajor, CblasTrans, CblasNoTrans, a.columns, to - from, a.rows, 1, a.at(0, 0), a.rows,
                b.at(0, from), b.rows, 1, c.at(first_row, from), c.rows);
  });
}

void GrowingCholesky::forward(double* x, std::size_t stride, std::size_t count) const {
  for (const Matrix& panel : panels_) {
    const std::size_t first = panel.rows - panel.columns;
    if (count == 1) {
      multiply(CblasTrans, panel, first, x, -1, x + first);
      cblas_dtrsv(CblasColMajor, CblasUpper, CblasTrans, CblasNonUnit, panel.columns, panel.at(first, 0), panel.rows,
                  x + first, 1);
      continue;
    }
    cblas_dgemm(CblasColMajor, CblasTrans, CblasNoTrans, panel.columns, count, first, -1, panel.at(0, 0), panel.rows, x,
                stride, 1, x + first, stride);
    cblas_dtrsm(CblasColMajor, CblasLeft, CblasUpper, CblasTrans, CblasNonUnit, panel.columns, count, 1,
                panel.at(first, 0), panel.rows, x + first, stride);
  }
}

void GrowingCholesky::forward(Matrix& x) const {
  keep_blas_to_one_thread();
  system::parallel_ranges(x.columns, columns_in_a_task,
                          [&](std::size_t from, std::size_t to) { forward(x.at(0, from), x.rows, to - from); });
}

/// With X = R^-T A_12, the new diagonal block of R is the factor of A_22 - X^T X.
void GrowingCholesky::extend(Matrix columns) {
  const std::size_t old = size();
  std::vector<double> diagonal(columns.columns);
  for (std::size_t k = 0; k < diagonal.size(); ++k) diagonal[k] = *columns.at(old + k, k);
  forward(columns);
  cblas_dsyrk(CblasColMajor, CblasUpper, CblasTrans, columns.columns, old, -1, columns.at(0, 0), columns.rows, 1,
              columns.at(old, 0), columns.rows);
  Matrix block(columns.columns, columns.columns);
  // A pivot near zero would pass for sound, and let a crack open without limit.
  for (const double shift : {0.0, 1e-3, 1e-2, 0.1, 1.0, 10.0, 100.0}) {
    for (std::size_t k = 0; k < block.columns; ++k) {
      std::copy_n(columns.at(old, k), k + 1, block.at(0, k));
      *block.at(k, k) += shift * std::abs(diagonal[k]);
    }
    char upper = 'U';
    auto count = static_cast<blasint>(block.rows);
    blasint fault = 0;
    BLASFUNC(dpotrf)(&upper, &count, block.at(0, 0), &count, &fault);
    bool is_sound = fault == 0;
    for (std::size_t k = 0; k < block.columns; ++k)
      is_sound = is_sound && *block.at(k, k) > 0.01 * std::sqrt(std::abs(diagonal[k]));
    if (!is_sound) continue;
    for (std::size_t k = 0; k < block.columns; ++k) std::copy_n(block.at(0, k), k + 1, columns.at(old, k));
    panels_.push_back(std::move(columns));
    return;
  }
  throw Breakdown("its boundary elements give equations that have no solution");
}

void GrowingCholesky::backward(Matrix& x) const {
  for (std::size_t k = panels_.size(); k-- > 0;) {
    const Matrix& panel = panels_[k];
    const std::size_t first = panel.rows - panel.columns;
    cblas_dtrsv(CblasColMajor, CblasUpper, CblasNoTrans, CblasNonUnit, panel.columns, panel.at(first, 0), panel.rows,
                x.at(first, 0), 1);
    multiply(CblasNoTrans, panel, first, x.at(first, 0), -1, x.at(0, 0));
  }
}

}  // namespace cleave::bem
