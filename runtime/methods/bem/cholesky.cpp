#include "methods/bem/cholesky.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "methods/bem/blas.h"
#include "system/cancellation.h"
#include "system/parallel.h"

namespace cleave::bem {
namespace {

/// Tasks do not depend on the number of threads, so neither does the rounding.
constexpr std::size_t columns_in_a_task = 96;

/// What is added to the diagonal, as shares of A's own, in turn until the factor is sound. Chosen by trial.
constexpr std::array diagonal_shifts{0.0, 1e-3, 1e-2, 0.1, 1.0, 10.0, 100.0};
/// Of sqrt(A_kk). A smaller pivot R_kk would pass for sound, and let a crack open without limit.
constexpr double least_pivot_share = 0.01;

blas::Input whole_of(const Matrix& a) { return {a.values.data(), a.rows, a.columns, a.rows}; }

// A panel is some consecutive columns of an upper triangular matrix, down to their square block on the diagonal.
std::size_t first_column_of(const Matrix& panel) { return panel.rows - panel.columns; }
blas::Input above_diagonal(const Matrix& panel) {
  return {panel.at(0, 0), first_column_of(panel), panel.columns, panel.rows};
}
blas::Input on_diagonal(const Matrix& panel) {
  return {panel.at(first_column_of(panel), 0), panel.columns, panel.columns, panel.rows};
}

/// Puts the factor of S + shift |diag(A)| in its place, if that is sound. S is the panel's diagonal block.
bool try_to_factorise(Matrix& panel, const std::vector<double>& diagonal_of_a, double shift) {
  const std::size_t first = first_column_of(panel);
  const std::size_t size = panel.columns;

  // On a copy, since a failure leaves it half done.
  Matrix factor(size, size);
  for (std::size_t k = 0; k < size; ++k) {
    std::copy_n(panel.at(first, k), k + 1, factor.at(0, k));
    *factor.at(k, k) += shift * std::abs(diagonal_of_a[k]);
  }
  if (!blas::factorise({factor.at(0, 0), size, size, size})) return false;

  for (std::size_t k = 0; k < size; ++k) {
    const bool is_sound = *factor.at(k, k) > least_pivot_share * std::sqrt(std::abs(diagonal_of_a[k]));
    if (!is_sound) return false;
  }

  for (std::size_t k = 0; k < size; ++k) std::copy_n(factor.at(0, k), k + 1, panel.at(first, k));
  return true;
}

}  // namespace

void add_product(const Matrix& a, const double* x, double factor, double* y) {
  blas::add_product(blas::Op::Plain, whole_of(a), x, factor, y);
}

void add_transposed_product(const Matrix& a, const double* x, double factor, double* y) {
  blas::add_product(blas::Op::Transposed, whole_of(a), x, factor, y);
}

void add_transposed_product(const Matrix& a, const Matrix& b, Matrix& c, std::size_t first_row) {
  if (a.rows == 0) return;
  system::parallel_ranges(b.columns, columns_in_a_task, [&](std::size_t from, std::size_t to) {
    system::throw_if_cancelled();
    blas::add_transposed_product(whole_of(a), {b.at(0, from), a.rows, to - from, b.rows}, 1,
                                 {c.at(first_row, from), a.columns, to - from, c.rows});
  });
}

/// Substitution by panels: x_2 becomes R_22^-T (x_2 - R_12^T x_1), where 2 is the panel's rows and 1 those before.
void GrowingCholesky::forward(double* x, std::size_t stride, std::size_t count) const {
  for (const Matrix& panel : panels_) {
    system::throw_if_cancelled();
    const std::size_t first = first_column_of(panel);

    if (count == 1) {
      blas::add_product(blas::Op::Transposed, above_diagonal(panel), x, -1, x + first);
      blas::solve(blas::Op::Transposed, on_diagonal(panel), x + first);
    } else {
      const blas::Output own_rows{x + first, panel.columns, count, stride};
      blas::add_transposed_product(above_diagonal(panel), {x, first, count, stride}, -1, own_rows);
      blas::solve_transposed(on_diagonal(panel), own_rows);
    }
  }
}

void GrowingCholesky::forward(Matrix& x) const {
  system::parallel_ranges(x.columns, columns_in_a_task,
                          [&](std::size_t from, std::size_t to) { forward(x.at(0, from), x.rows, to - from); });
}

/// With 1 for the old rows or columns and 2 for the new ones, A = R^T R gives
///   R_12 = R_11^-T A_12,   and   R_22^T R_22 = S = A_22 - R_12^T R_12.
void GrowingCholesky::extend(Matrix columns) {
  const std::size_t old = size();
  std::vector<double> diagonal(columns.columns);
  for (std::size_t k = 0; k < diagonal.size(); ++k) diagonal[k] = *columns.at(old + k, k);

  // A_12 becomes R_12, and A_22 becomes S.
  forward(columns);
  blas::subtract_gram(above_diagonal(columns), {columns.at(old, 0), columns.columns, columns.columns, columns.rows});

  for (const double shift : diagonal_shifts) {
    if (!try_to_factorise(columns, diagonal, shift)) continue;
    panels_.push_back(std::move(columns));
    return;
  }
  throw Breakdown("its boundary elements give equations that have no solution");
}

/// From the last panel to the first: x_2 becomes R_22^-1 x_2, and then x_1 becomes x_1 - R_12 x_2.
void GrowingCholesky::backward(Matrix& x) const {
  for (std::size_t k = panels_.size(); k > 0; --k) {
    const Matrix& panel = panels_[k - 1];
    double* own_rows = x.at(first_column_of(panel), 0);

    blas::solve(blas::Op::Plain, on_diagonal(panel), own_rows);
    blas::add_product(blas::Op::Plain, above_diagonal(panel), own_rows, -1, x.at(0, 0));
  }
}

}  // namespace cleave::bem
