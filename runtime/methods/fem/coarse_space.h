/// \file
/// The coarse level of a two-level preconditioner: small aggregates of nodes that each move rigidly. Iteration on
/// single nodes is slowest to find just those motions.
///
/// An aggregate has six unknowns, a translation t and a small rotation w. They move a node at the arm r from the
/// aggregate's first node by t + w x r. Written for all nodes, that is the prolongation P, and the coarse correction
/// for a matrix A and a residual f is P (P^T A P)^-1 P^T f.
#pragma once

#include <functional>
#include <memory>
#include <span>

#include "methods/fem/stiffness.h"

namespace cleave::fem {

class CoarseSpace {
 public:
  /// A block of A, given its row and its number in the pattern.
  using Entry = std::function<Mat3(std::uint32_t node, std::size_t block)>;

  /// A has its blocks where `pattern` has them. Held nodes are in no aggregate.
  CoarseSpace(const BlockMatrix& pattern, const Entry& entry, std::span<const Vec3> points,
              const std::vector<bool>& held);
  ~CoarseSpace();

  /// Adds the coarse correction for `residual` to `motion`.
  void add_correction(std::span<const Vec3> residual, std::span<Vec3> motion) const;

 private:
  struct Factorisation;

  void aggregate(const BlockMatrix& pattern, std::span<const Vec3> points, const std::vector<bool>& held);
  void factorise(const BlockMatrix& pattern, const Entry& entry);

  std::vector<std::uint32_t> aggregate_of_;  // by node; abi::none at a held one
  std::vector<Vec3> arms_;                   // m, by node
  std::vector<std::uint32_t> first_nodes_;   // by aggregate
  std::unique_ptr<Factorisation> factorisation_;
};

}  // namespace cleave::fem
