#include "methods/fem/clusters.h"

#include <Eigen/SparseCholesky>
#include <map>

namespace cleave::fem {
namespace {

constexpr std::size_t cluster_size = 40;

/// A translation, and then a rotation.
using Twist = std::array<Vec3, 2>;

Mat3 crossing_with(const Vec3& v) { return {0, -v[2], v[1], v[2], 0, -v[0], -v[1], v[0], 0}; }

}  // namespace

struct Clusters::Factorisation {
  Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> ldlt;
};

/// Breadth first, so that no cluster spans a crack.
void Clusters::gather(const Blocks& matrix, std::span<const Vec3> points, const std::vector<bool>& held) {
  for (std::uint32_t first = 0; first < points.size(); ++first) {
    if (held[first] || cluster_of_[first] != abi::none) continue;
    const auto count = static_cast<std::uint32_t>(firsts_.size());
    std::vector<std::uint32_t> members{first};
    cluster_of_[first] = count;
    std::uint32_t neighbour = count;
    for (std::size_t k = 0; k < members.size() && members.size() < cluster_size; ++k) {
      for (std::size_t block = matrix.starts[members[k]]; block < matrix.starts[members[k] + 1]; ++block) {
        const std::uint32_t node = matrix.columns[block];
        neighbour = std::min(neighbour, cluster_of_[node]);
        if (held[node] || cluster_of_[node] != abi::none) continue;
        cluster_of_[node] = count;
        members.push_back(node);
      }
    }
    // What is left over between clusters joins one.
    const std::uint32_t home = 4 * members.size() < cluster_size ? neighbour : count;
    if (home == count) firsts_.push_back(first);
    for (const std::uint32_t node : members) {
      cluster_of_[node] = home;
      arms_[node] = points[node] - points[firsts_[home]];
    }
  }
}

/// A node moves by P = (I, -[arm]x) times its cluster's twist, and the clusters' matrix is P^T A P.
Clusters::Clusters(const Blocks& matrix, std::span<const Vec3> points, const std::vector<bool>& held)
    : cluster_of_(points.size(), abi::none), arms_(points.size()), factorisation_(std::make_unique<Factorisation>()) {
  gather(matrix, points, held);
  std::vector<std::map<std::uint32_t, std::array<Mat3, 4>>> rows(firsts_.size());
  for (std::uint32_t node = 0; node < points.size(); ++node) {
    for (std::size_t block = matrix.starts[node]; !held[node] && block < matrix.starts[node + 1]; ++block) {
      const std::uint32_t other = matrix.columns[block];
      if (cluster_of_[other] > cluster_of_[node]) continue;
      std::array<Mat3, 4>& sum = rows[cluster_of_[node]][cluster_of_[other]];
      const Mat3 entry = matrix.entry(node, block);
      const Mat3 turned = entry * crossing_with(-1.0 * arms_[other]);
      sum[0] += entry;
      sum[1] += turned;
      sum[2] += crossing_with(arms_[node]) * entry;
      sum[3] += crossing_with(arms_[node]) * turned;
    }
  }
  std::vector<Eigen::Triplet<double>> entries;
  for (std::uint32_t cluster = 0; cluster < rows.size(); ++cluster) {
    // A cluster of one or two nodes has rotations that move nothing.
    for (const std::size_t k : {0, 3}) {
      Mat3& own = rows[cluster][cluster][k];
      own += (trace(own) > 0 ? 1e-12 * trace(own) : 1) * identity;
    }
    for (const auto& [other, sum] : rows[cluster]) {
      for (std::uint32_t k = 0; k < 36; ++k)
        entries.emplace_back(6 * cluster + k / 18 * 3 + k % 9 / 3, 6 * other + k / 9 % 2 * 3 + k % 3,
                             sum[k / 9][k % 9]);
    }
  }
  Eigen::SparseMatrix<double> coarse(6 * std::ssize(rows), 6 * std::ssize(rows));
  coarse.setFromTriplets(entries.begin(), entries.end());
  if (!rows.empty()) factorisation_->ldlt.compute(coarse);
}

Clusters::~Clusters() = default;

void Clusters::add_answer(std::span<const Vec3> forces, std::span<Vec3> motion) const {
  if (firsts_.empty()) return;
  std::vector<Twist> twists(firsts_.size());
  for (std::size_t node = 0; node < forces.size(); ++node) {
    if (cluster_of_[node] == abi::none) continue;
    twists[cluster_of_[node]][0] += forces[node];
    twists[cluster_of_[node]][1] += cross(arms_[node], forces[node]);
  }
  Eigen::Map<Eigen::VectorXd> all(twists[0][0].data(), 6 * std::ssize(twists));
  all = factorisation_->ldlt.solve(all).eval();
  for (std::size_t node = 0; node < forces.size(); ++node) {
    if (cluster_of_[node] == abi::none) continue;
    const Twist& twist = twists[cluster_of_[node]];
    motion[node] += twist[0] + cross(twist[1], arms_[node]);
  }
}

}  // namespace cleave::fem
