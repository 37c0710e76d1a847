#pragma once

#include <memory>

#include "methods/fem/clusters.h"
#include "methods/fem/elements.h"
#include "physics/material.h"

namespace cleave::fem {

/// One vector at each node.
using NodeVectors = std::vector<Vec3>;

/// The stiffness matrix K and the lumped mass M of linear elements, and the equations (a M + b K) x = y.
class Solver {
 public:
  /// x is zero at the nodes that are `held`.
  Solver(const Elements& elements, const physics::Material& material, std::vector<bool> held, SolverKind kind);
  ~Solver();

  const std::vector<double>& masses() const { return masses_; }
  bool is_direct() const { return is_direct_; }
  NodeVectors stiffness_times(const NodeVectors& u) const;
  /// Keeps the factorisation if the factors are those of the last call.
  void prepare(double mass_factor, double stiffness_factor);
  /// `x` comes in as a guess. Iteration stops at a residual of `tolerance` times y.
  void solve(NodeVectors y, NodeVectors& x, double tolerance = 1e-7) const;

 private:
  struct Factorisation;

  Mat3 entry(std::uint32_t node, std::size_t block) const;
  void multiply(const NodeVectors& x, NodeVectors& y) const;
  void factorise();
  void iterate(const NodeVectors& y, NodeVectors& x, double tolerance) const;

  // K by rows of 3 x 3 blocks.
  std::vector<std::size_t> starts_;
  std::vector<std::uint32_t> columns_;
  std::vector<Mat3> blocks_;
  std::vector<double> masses_;
  std::vector<Vec3> points_;
  std::vector<bool> held_;
  bool is_direct_;
  double mass_factor_ = 0, stiffness_factor_ = 0;
  std::unique_ptr<Factorisation> factorisation_;
  std::vector<Mat3> inverse_diagonal_;
  std::unique_ptr<Clusters> clusters_;
};

}  // namespace cleave::fem
