/// \file
/// The coarse level of a preconditioner: small clusters of nodes that each move rigidly. Iteration on single nodes is
/// slowest to find just those motions.
#pragma once

#include <functional>
#include <memory>
#include <span>

#include "math/matrix.h"

namespace cleave::fem {

class Clusters {
 public:
  /// A matrix of 3 x 3 blocks, by rows.
  struct Blocks {
    std::span<const std::size_t> starts;
    std::span<const std::uint32_t> columns;
    std::function<Mat3(std::uint32_t node, std::size_t block)> entry;
  };

  Clusters(const Blocks& matrix, std::span<const Vec3> points, const std::vector<bool>& held);
  ~Clusters();

  /// Adds the motion of the clusters that answers these forces.
  void add_answer(std::span<const Vec3> forces, std::span<Vec3> motion) const;

 private:
  struct Factorisation;

  void gather(const Blocks& matrix, std::span<const Vec3> points, const std::vector<bool>& held);

  std::vector<std::uint32_t> cluster_of_;  // abi::none at a held node
  std::vector<std::uint32_t> firsts_;      // node of each cluster
  std::vector<Vec3> arms_;                 // from the cluster's first node
  std::unique_ptr<Factorisation> factorisation_;
};

}  // namespace cleave::fem
