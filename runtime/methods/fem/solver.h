/// \file
/// The linear equations of a mesh, solved by Cholesky's factorisation or by conjugate gradients.
#pragma once

#include <memory>

#include "methods/fem/coarse_space.h"
#include "methods/fem/stiffness.h"

namespace cleave::fem {

/// Added to a divisor that may be zero. It changes no number of an ordinary size.
inline constexpr double tiny_divisor = 1e-300;

/// Solves A x = y for A = a M + b K, where M is the lumped mass matrix and K the stiffness matrix.
class Solver {
 public:
  static constexpr double default_tolerance = 1e-7;

  /// x is zero at the nodes that are `held`.
  Solver(const Elements& elements, const physics::Material& material, std::vector<bool> held, SolverKind kind);
  ~Solver();

  /// The diagonal of M, in kg for each node.
  const std::vector<double>& masses() const { return masses_; }
  bool is_direct() const { return is_direct_; }
  /// K u: the forces, in N, that keep the nodes at the displacements u.
  NodeVectors stiffness_times(const NodeVectors& u) const;

  /// Sets a and b, and builds the factorisation or the preconditioner. It does nothing if they are as before.
  void prepare(double mass_factor, double stiffness_factor);
  /// Call prepare() first. `x` comes in as a guess. Iteration stops once the residual is `tolerance` times y, both in
  /// the preconditioner's norm, and may throw Cancelled.
  void solve(NodeVectors y, NodeVectors& x, double tolerance = default_tolerance) const;

 private:
  struct Factorisation;

  /// A block of A in the row of `node`. A held node is coupled to no other.
  Mat3 entry(std::uint32_t node, std::size_t block) const;
  void factorise();
  void build_preconditioner();
  void multiply(const NodeVectors& x, NodeVectors& product) const;
  void precondition(const NodeVectors& residual, NodeVectors& result) const;
  void conjugate_gradients(const NodeVectors& y, NodeVectors& x, double tolerance) const;

  BlockMatrix stiffness_;
  std::vector<double> masses_;
  std::vector<Vec3> points_;
  std::vector<bool> held_;
  bool is_direct_;
  double mass_factor_ = 0, stiffness_factor_ = 0;

  // For the direct method.
  std::unique_ptr<Factorisation> factorisation_;

  // For the iterative method: the two levels of its preconditioner.
  std::vector<Mat3> inverse_diagonal_;  // zero at a held node
  std::unique_ptr<CoarseSpace> coarse_space_;
};

}  // namespace cleave::fem
