#include "methods/fem/solver.h"

#include <Eigen/SparseCholesky>
#include <utility>

#include "system/cancellation.h"

namespace cleave::fem {
namespace {

/// Above this many nodes, iteration is faster than factorising. docs/performance.md has the measurement.
constexpr std::size_t most_direct_nodes = 400;

/// Ends an iteration that does not converge.
constexpr int most_iterations = 20'000;

double inner_product(const NodeVectors& a, const NodeVectors& b) {
  double sum = 0;
  for (std::size_t k = 0; k < a.size(); ++k) sum += dot(a[k], b[k]);
  return sum;
}

bool is_direct_for(SolverKind kind, std::size_t nodes) {
  return kind == SolverKind::Automatic ? nodes <= most_direct_nodes : kind == SolverKind::Direct;
}

}  // namespace

struct Solver::Factorisation {
  Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>, Eigen::Upper> ldlt;
};

Solver::Solver(const Elements& elements, const physics::Material& material, std::vector<bool> held, SolverKind kind)
    : stiffness_(assemble_stiffness(elements, material)),
      masses_(elements.node_volumes),
      points_(elements.points),
      held_(std::move(held)),
      is_direct_(is_direct_for(kind, elements.points.size())) {
  for (double& mass : masses_) mass *= material.density;
}

Solver::~Solver() = default;

NodeVectors Solver::stiffness_times(const NodeVectors& u) const {
  NodeVectors forces(u.size());
  stiffness_.multiply(u, forces);
  return forces;
}

Mat3 Solver::entry(std::uint32_t node, std::size_t block) const {
  const std::uint32_t other = stiffness_.columns[block];
  if (other == node) return stiffness_factor_ * stiffness_.blocks[block] + mass_factor_ * masses_[node] * identity;
  return held_[node] || held_[other] ? Mat3{} : stiffness_factor_ * stiffness_.blocks[block];
}

void Solver::prepare(double mass_factor, double stiffness_factor) {
  if (mass_factor == mass_factor_ && stiffness_factor == stiffness_factor_) return;
  mass_factor_ = mass_factor;
  stiffness_factor_ = stiffness_factor;

  if (is_direct_) {
    factorise();
  } else {
    build_preconditioner();
  }
}

void Solver::solve(NodeVectors y, NodeVectors& x, double tolerance) const {
  for (std::size_t node = 0; node < y.size(); ++node) {
    if (!held_[node]) continue;
    x[node] = {};
    y[node] = {};
  }

  if (is_direct_) {
    const auto size = static_cast<Eigen::Index>(3 * y.size());
    const Eigen::Map<Eigen::VectorXd> right_side(y[0].data(), size);
    Eigen::Map<Eigen::VectorXd>(x[0].data(), size) = factorisation_->ldlt.solve(right_side);
    return;
  }

  // With y = 0, no guess but zero would meet a tolerance that is relative to y.
  if (inner_product(y, y) == 0) x = y;
  conjugate_gradients(y, x, tolerance);
}

// ---- The direct method ----------------------------------------------------------------------------------------------

void Solver::factorise() {
  // The upper triangle has half of the nine entries of each block, and a little more on the diagonal.
  const auto size = static_cast<Eigen::Index>(3 * masses_.size());
  Eigen::SparseMatrix<double> upper(size, size);
  upper.reserve(static_cast<Eigen::Index>(5 * (stiffness_.blocks.size() + masses_.size())));

  // Eigen stores columns. A is symmetric, so a column down to the diagonal is the same row up to the diagonal.
  for (Eigen::Index column = 0; column < size; ++column) {
    upper.startVec(column);
    const auto node = static_cast<std::uint32_t>(column / 3);
    for (std::size_t block = stiffness_.starts[node]; block < stiffness_.starts[node + 1]; ++block) {
      if (stiffness_.columns[block] > node) break;
      const Vec3 values = row(entry(node, block), column % 3);
      const Eigen::Index first = Eigen::Index{3} * stiffness_.columns[block];
      for (Eigen::Index k = 0; k < 3 && first + k <= column; ++k) upper.insertBack(first + k, column) = values[k];
    }
  }
  upper.finalize();

  // Other factors a and b leave the pattern as it is.
  if (!factorisation_) {
    factorisation_ = std::make_unique<Factorisation>();
    factorisation_->ldlt.analyzePattern(upper);
  }
  factorisation_->ldlt.factorize(upper);
}

// ---- The iterative method -------------------------------------------------------------------------------------------

void Solver::build_preconditioner() {
  const auto entries = [this](std::uint32_t node, std::size_t block) { return entry(node, block); };
  coarse_space_ = std::make_unique<CoarseSpace>(stiffness_, entries, points_, held_);

  inverse_diagonal_.assign(masses_.size(), {});
  for (std::uint32_t node = 0; node < masses_.size(); ++node) {
    if (held_[node]) continue;
    for (std::size_t block = stiffness_.starts[node]; block < stiffness_.starts[node + 1]; ++block) {
      if (stiffness_.columns[block] == node) inverse_diagonal_[node] = inverse(entry(node, block));
    }
  }
}

/// A x, for an x that is zero at the held nodes. The product is not zero there, but the preconditioner ignores that.
void Solver::multiply(const NodeVectors& x, NodeVectors& product) const {
  stiffness_.multiply(x, product);
  for (std::size_t k = 0; k < x.size(); ++k)
    product[k] = stiffness_factor_ * product[k] + mass_factor_ * masses_[k] * x[k];
}

/// The sum of two guesses at A^-1 r: block Jacobi, and the coarse correction. Neither moves a held node.
void Solver::precondition(const NodeVectors& residual, NodeVectors& result) const {
  for (std::size_t k = 0; k < residual.size(); ++k) result[k] = inverse_diagonal_[k] * residual[k];
  coarse_space_->add_correction(residual, result);
}

/// With the residual r = y - A x, its preconditioned form z, and the search direction p, an iteration is
///   x' = x + alpha p,   r' = r - alpha A p,   p' = z' + beta p,
/// where alpha = (r . z) / (p . A p) and beta = (r' . z') / (r . z).
void Solver::conjugate_gradients(const NodeVectors& y, NodeVectors& x, double tolerance) const {
  const std::size_t count = y.size();
  NodeVectors product(count);  // A x at first, and then A p
  NodeVectors z(count);

  precondition(y, z);
  const double squared_error_allowed = tolerance * tolerance * inner_product(y, z);

  // Start from the multiple of the guess that has the least energy, so that no guess is worse than zero.
  multiply(x, product);
  const double best_multiple = inner_product(x, y) / (inner_product(x, product) + tiny_divisor);
  NodeVectors r(count);
  for (std::size_t k = 0; k < count; ++k) {
    x[k] = best_multiple * x[k];
    r[k] = y[k] - best_multiple * product[k];
  }

  precondition(r, z);
  double squared_error = inner_product(r, z);
  NodeVectors p = z;

  for (int iteration = 0; iteration < most_iterations && squared_error > squared_error_allowed; ++iteration) {
    system::throw_if_cancelled();

    multiply(p, product);
    const double alpha = squared_error / inner_product(p, product);
    for (std::size_t k = 0; k < count; ++k) {
      x[k] += alpha * p[k];
      r[k] += -alpha * product[k];
    }

    precondition(r, z);
    const double next_squared_error = inner_product(r, z);
    const double beta = next_squared_error / squared_error;
    for (std::size_t k = 0; k < count; ++k) p[k] = z[k] + beta * p[k];
    squared_error = next_squared_error;
  }
}

}  // namespace cleave::fem
