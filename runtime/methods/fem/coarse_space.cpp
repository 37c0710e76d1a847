#include "methods/fem/coarse_space.h"

#include <Eigen/SparseCholesky>
#include <map>

namespace cleave::fem {
namespace {

/// An aggregate stops growing at this many nodes. Smaller ones need fewer iterations, but a larger factorisation.
/// Chosen by trial.
constexpr std::size_t aggregate_size = 40;

/// A group with fewer nodes was left over between aggregates, and joins one of them.
constexpr std::size_t smallest_aggregate = aggregate_size / 4;

/// The share of its trace that is added to the diagonal of an aggregate's own block. An aggregate of one or two nodes
/// has rotations that move nothing, so that block would be singular.
constexpr double regularisation = 1e-12;

constexpr std::uint32_t unknowns_per_aggregate = 6;

/// The 6 x 6 block of P^T A P for two aggregates, in quarters: [0][0] couples their translations, [1][1] their
/// rotations.
using CoarseBlock = std::array<std::array<Mat3, 2>, 2>;
/// The blocks of one aggregate, by the other one.
using CoarseRow = std::map<std::uint32_t, CoarseBlock>;

/// [v], the matrix for which [v] a = v x a.
Mat3 cross_matrix(const Vec3& v) { return {0, -v[2], v[1], v[2], 0, -v[0], -v[1], v[0], 0}; }

void regularise(Mat3& diagonal_block) {
  const double size = trace(diagonal_block);
  diagonal_block += (size > 0 ? regularisation * size : 1) * identity;
}

void append_entries(std::vector<Eigen::Triplet<double>>& entries, std::uint32_t first_row, std::uint32_t first_column,
                    const CoarseBlock& block) {
  for (std::uint32_t i = 0; i < unknowns_per_aggregate; ++i) {
    for (std::uint32_t j = 0; j < unknowns_per_aggregate; ++j) {
      const Mat3& quarter = block[i / 3][j / 3];
      entries.emplace_back(first_row + i, first_column + j, row(quarter, i % 3)[j % 3]);
    }
  }
}

}  // namespace

struct CoarseSpace::Factorisation {
  Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> ldlt;
};

CoarseSpace::CoarseSpace(const BlockMatrix& pattern, const Entry& entry, std::span<const Vec3> points,
                         const std::vector<bool>& held)
    : aggregate_of_(points.size(), abi::none), arms_(points.size()), factorisation_(std::make_unique<Factorisation>()) {
  aggregate(pattern, points, held);
  if (!first_nodes_.empty()) factorise(pattern, entry);
}

CoarseSpace::~CoarseSpace() = default;

void CoarseSpace::aggregate(const BlockMatrix& pattern, std::span<const Vec3> points, const std::vector<bool>& held) {
  const auto is_available = [&](std::uint32_t node) { return !held[node] && aggregate_of_[node] == abi::none; };

  for (std::uint32_t first = 0; first < points.size(); ++first) {
    if (!is_available(first)) continue;

    // Grow breadth first along the matrix's couplings, so that no aggregate spans a crack.
    const auto fresh = static_cast<std::uint32_t>(first_nodes_.size());
    std::uint32_t oldest_neighbour = fresh;
    std::vector<std::uint32_t> members{first};
    aggregate_of_[first] = fresh;
    for (std::size_t k = 0; k < members.size() && members.size() < aggregate_size; ++k) {
      for (std::size_t block = pattern.starts[members[k]]; block < pattern.starts[members[k] + 1]; ++block) {
        const std::uint32_t node = pattern.columns[block];
        oldest_neighbour = std::min(oldest_neighbour, aggregate_of_[node]);
        if (!is_available(node)) continue;
        aggregate_of_[node] = fresh;
        members.push_back(node);
      }
    }

    const std::uint32_t chosen = members.size() < smallest_aggregate ? oldest_neighbour : fresh;
    if (chosen == fresh) first_nodes_.push_back(first);
    for (const std::uint32_t node : members) {
      aggregate_of_[node] = chosen;
      arms_[node] = points[node] - points[first_nodes_[chosen]];
    }
  }
}

/// A node's part of P is (I, -[r]). So the block A_ij of the nodes i and j adds this to that of their aggregates:
///   (      A_ij        -A_ij [r_j] )
///   ( [r_i] A_ij  -[r_i] A_ij [r_j] )
void CoarseSpace::factorise(const BlockMatrix& pattern, const Entry& entry) {
  std::vector<CoarseRow> rows(first_nodes_.size());
  for (std::uint32_t node = 0; node < aggregate_of_.size(); ++node) {
    if (aggregate_of_[node] == abi::none) continue;
    for (std::size_t block = pattern.starts[node]; block < pattern.starts[node + 1]; ++block) {
      // Only the lower triangle is needed. This leaves out the held nodes too, since abi::none is the highest number.
      const std::uint32_t other = pattern.columns[block];
      if (aggregate_of_[other] > aggregate_of_[node]) continue;

      const Mat3 by_translation = entry(node, block);
      const Mat3 by_rotation = by_translation * cross_matrix(-1.0 * arms_[other]);
      CoarseBlock& sum = rows[aggregate_of_[node]][aggregate_of_[other]];
      sum[0][0] += by_translation;
      sum[0][1] += by_rotation;
      sum[1][0] += cross_matrix(arms_[node]) * by_translation;
      sum[1][1] += cross_matrix(arms_[node]) * by_rotation;
    }
  }

  std::vector<Eigen::Triplet<double>> entries;
  for (std::uint32_t own = 0; own < rows.size(); ++own) {
    CoarseBlock& diagonal = rows[own][own];
    regularise(diagonal[0][0]);
    regularise(diagonal[1][1]);
    for (const auto& [other, block] : rows[own])
      append_entries(entries, unknowns_per_aggregate * own, unknowns_per_aggregate * other, block);
  }

  const Eigen::Index size = unknowns_per_aggregate * std::ssize(rows);
  Eigen::SparseMatrix<double> coarse(size, size);
  coarse.setFromTriplets(entries.begin(), entries.end());
  factorisation_->ldlt.compute(coarse);
}

void CoarseSpace::add_correction(std::span<const Vec3> residual, std::span<Vec3> motion) const {
  if (first_nodes_.empty()) return;

  // Restrict: P^T f is the force and the torque on each aggregate.
  std::vector<std::array<Vec3, 2>> coarse(first_nodes_.size());
  for (std::size_t node = 0; node < residual.size(); ++node) {
    if (aggregate_of_[node] == abi::none) continue;
    auto& [force, torque] = coarse[aggregate_of_[node]];
    force += residual[node];
    torque += cross(arms_[node], residual[node]);
  }

  // Solve in place, which leaves each aggregate's translation and rotation.
  Eigen::Map<Eigen::VectorXd> unknowns(coarse[0][0].data(), unknowns_per_aggregate * std::ssize(coarse));
  unknowns = factorisation_->ldlt.solve(unknowns).eval();

  // Prolong.
  for (std::size_t node = 0; node < residual.size(); ++node) {
    if (aggregate_of_[node] == abi::none) continue;
    const auto& [translation, rotation] = coarse[aggregate_of_[node]];
    motion[node] += translation + cross(rotation, arms_[node]);
  }
}

}  // namespace cleave::fem
