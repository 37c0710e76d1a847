#include "methods/fem/solver.h"

#include <Eigen/SparseCholesky>
#include <algorithm>
#include <utility>

#include "system/parallel.h"

namespace cleave::fem {
namespace {

/// docs/performance.md has the measurement.
constexpr std::size_t most_direct_nodes = 400;

constexpr int most_iterations = 20'000;

using Sparse = Eigen::SparseMatrix<double>;

double inner(const NodeVectors& a, const NodeVectors& b) {
  double sum = 0;
  for (std::size_t k = 0; k < a.size(); ++k) sum += dot(a[k], b[k]);
  return sum;
}

}  // namespace

struct Solver::Factorisation {
  Eigen::SimplicialLDLT<Sparse, Eigen::Upper> ldlt;
};

/// K_ij = sum of V (lambda g_i g_j^T + mu g_j g_i^T + mu (g_i . g_j) I), with g the gradients of the shape functions.
Solver::Solver(const Elements& elements, const physics::Material& material, std::vector<bool> held, SolverKind kind)
    : starts_{0},
      points_(elements.points),
      held_(std::move(held)),
      is_direct_(kind == SolverKind::Automatic ? elements.points.size() <= most_direct_nodes
                                               : kind == SolverKind::Direct) {
  const std::size_t count = elements.points.size();
  std::vector<std::vector<std::uint32_t>> around(count);  // 4 times a cell, plus the node's place in it
  for (std::size_t k = 0; k < 4 * elements.cells.size(); ++k) around[elements.cells[k / 4].nodes[k % 4]].push_back(k);
  std::vector<std::size_t> block_of(count);
  std::vector<std::uint32_t> seen_from(count, abi::none);
  for (std::uint32_t node = 0; node < count; ++node) {
    for (const std::uint32_t corner : around[node]) {
      for (const std::uint32_t other : elements.cells[corner / 4].nodes) {
        if (std::exchange(seen_from[other], node) != node) columns_.push_back(other);
      }
    }
    std::ranges::sort(std::span(columns_).subspan(starts_.back()));
    for (std::size_t block = starts_.back(); block < columns_.size(); ++block) block_of[columns_[block]] = block;
    blocks_.resize(columns_.size());
    for (const std::uint32_t corner : around[node]) {
      const Element& cell = elements.cells[corner / 4];
      for (std::size_t j = 0; j < 4; ++j)
        blocks_[block_of[cell.nodes[j]]] += outer(cell.weight * cell.gradients[corner % 4], cell.gradients[j]);
    }
    starts_.push_back(columns_.size());
    masses_.push_back(material.density * elements.node_volumes[node]);
  }
  for (Mat3& block : blocks_)
    block = material.lambda() * block + material.mu() * (transposed(block) + trace(block) * identity);
}

Solver::~Solver() = default;

void Solver::multiply(const NodeVectors& x, NodeVectors& y) const {
  system::parallel_ranges(x.size(), 2048, [&](std::size_t from, std::size_t to) {
    for (std::size_t node = from; node < to; ++node) {
      Vec3 sum{};
      for (std::size_t block = starts_[node]; block < starts_[node + 1]; ++block)
        sum += blocks_[block] * x[columns_[block]];
      y[node] = sum;
    }
  });
}

NodeVectors Solver::stiffness_times(const NodeVectors& u) const {
  NodeVectors forces(u.size());
  multiply(u, forces);
  return forces;
}

Mat3 Solver::entry(std::uint32_t node, std::size_t block) const {
  if (columns_[block] == node) return stiffness_factor_ * blocks_[block] + mass_factor_ * masses_[node] * identity;
  return held_[node] || held_[columns_[block]] ? Mat3{} : stiffness_factor_ * blocks_[block];
}

void Solver::factorise() {
  const auto size = static_cast<Eigen::Index>(3 * masses_.size());
  Sparse upper(size, size);
  upper.reserve(static_cast<Eigen::Index>(5 * (blocks_.size() + masses_.size())));
  for (Eigen::Index column = 0; column < size; ++column) {
    upper.startVec(column);
    const auto node = static_cast<std::uint32_t>(column / 3);
    for (std::size_t block = starts_[node]; block < starts_[node + 1] && columns_[block] <= node; ++block) {
      const Vec3 values = row(entry(node, block), column % 3);
      const Eigen::Index first = Eigen::Index{3} * columns_[block];
      for (Eigen::Index k = 0; k < 3 && first + k <= column; ++k) upper.insertBack(first + k, column) = values[k];
    }
  }
  upper.finalize();
  if (!factorisation_) {
    factorisation_ = std::make_unique<Factorisation>();
    factorisation_->ldlt.analyzePattern(upper);
  }
  factorisation_->ldlt.factorize(upper);
}

void Solver::prepare(double mass_factor, double stiffness_factor) {
  if (mass_factor == mass_factor_ && stiffness_factor == stiffness_factor_) return;
  mass_factor_ = mass_factor;
  stiffness_factor_ = stiffness_factor;
  if (is_direct_) {
    factorise();
    return;
  }
  const auto entries = [this](std::uint32_t node, std::size_t block) { return entry(node, block); };
  clusters_ = std::make_unique<Clusters>(Clusters::Blocks{starts_, columns_, entries}, points_, held_);
  inverse_diagonal_.assign(masses_.size(), {});
  for (std::uint32_t node = 0; node < masses_.size(); ++node) {
    for (std::size_t block = starts_[node]; block < starts_[node + 1]; ++block) {
      if (columns_[block] == node && !held_[node]) inverse_diagonal_[node] = inverse(entry(node, block));
    }
  }
}

/// Conjugate gradients, preconditioned by the diagonal blocks and the clusters. Neither moves a held node.
void Solver::iterate(const NodeVectors& y, NodeVectors& x, double tolerance) const {
  const std::size_t count = y.size();
  NodeVectors image(count);
  const auto apply = [&](const NodeVectors& v) {
    multiply(v, image);
    for (std::size_t k = 0; k < count; ++k) image[k] = stiffness_factor_ * image[k] + mass_factor_ * masses_[k] * v[k];
  };
  NodeVectors scaled(count);
  const auto precondition = [&](const NodeVectors& v) {
    for (std::size_t k = 0; k < count; ++k) scaled[k] = inverse_diagonal_[k] * v[k];
    clusters_->add_answer(v, scaled);
    return inner(v, scaled);
  };
  const double enough = tolerance * tolerance * precondition(y);
  apply(x);
  NodeVectors residual(count);
  const double best_multiple = inner(x, y) / (inner(x, image) + 1e-300);
  for (std::size_t k = 0; k < count; ++k) {
    x[k] = best_multiple * x[k];
    residual[k] = y[k] - best_multiple * image[k];
  }
  double error = precondition(residual);
  NodeVectors direction = scaled;
  for (int iteration = 0; iteration < most_iterations && error > enough; ++iteration) {
    apply(direction);
    const double length = error / inner(direction, image);
    for (std::size_t k = 0; k < count; ++k) {
      x[k] += length * direction[k];
      residual[k] += -length * image[k];
    }
    const double before = std::exchange(error, precondition(residual));
    for (std::size_t k = 0; k < count; ++k) direction[k] = scaled[k] + (error / before) * direction[k];
  }
}

void Solver::solve(NodeVectors y, NodeVectors& x, double tolerance) const {
  for (std::size_t node = 0; node < y.size(); ++node) {
    if (held_[node]) x[node] = y[node] = {};
  }
  if (!is_direct_) {
    if (inner(y, y) == 0) x = y;
    iterate(y, x, tolerance);
    return;
  }
  const auto size = static_cast<Eigen::Index>(3 * y.size());
  Eigen::Map<Eigen::VectorXd>(x[0].data(), size) =
      factorisation_->ldlt.solve(Eigen::Map<Eigen::VectorXd>(y[0].data(), size));
}

}  // namespace cleave::fem
