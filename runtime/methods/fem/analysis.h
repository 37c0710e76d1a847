/// \file
/// The stress in one piece, on a mesh that refines itself where that is highest.
///
/// The piece obeys  M u'' + D u' + K u = f  in its rest frame (Koschier et al. 2014, eq. 5). Here u holds the nodes'
/// displacements and f the forces on them, M is the lumped mass, K the stiffness, and D = alpha M + beta K is
/// Rayleigh's damping.
#pragma once

#include "methods/fem/body.h"
#include "methods/fem/solver.h"

namespace cleave::fem {

/// One step of implicit Euler under the contacts or, with no `dt`, the static equilibrium.
struct Step {
  std::optional<double> dt;  // s
  std::vector<physics::Contact> contacts;
  bool has_loads = false;  // the loads on the mesh act instead of the contacts; only without `dt`
};

/// The state of each node after a step.
struct Solution {
  NodeVectors displacements;        // m
  NodeVectors velocities;           // m/s
  std::vector<Mat3> stress;         // Pa
  std::vector<double> utilisation;  // the largest principal stress over the strength: above 1, the material fails
  double highest_utilisation = 0;
};

/// A mesh with the matrices that belong to it. Each function adds the time that it takes to `seconds`.
class Analysis {
 public:
  Analysis(Mesh mesh, std::shared_ptr<const Body> body) : mesh_(std::move(mesh)), body_(std::move(body)) {}

  const std::shared_ptr<const Body>& body() const { return body_; }
  Mesh& mesh() { return mesh_; }
  const Mesh& mesh() const { return mesh_; }
  /// The elements of the mesh as it is now.
  const Elements& elements(system::Stages& seconds);

  /// Forgets displacements, velocities and stresses.
  void reset();
  /// Solves, refines where the stress is above the strength and near its highest, and solves again, until the cells
  /// there are fine enough. The mesh then takes the new state. Throws Cancelled.
  Solution advance(const Step& step, system::Stages& seconds);
  /// Whether the piece can bear its loads at rest: it is held, or they balance.
  bool is_in_equilibrium(system::Stages& seconds);

 private:
  void assemble(system::Stages& seconds);
  Solution solve_static(const Step& step, system::Stages& seconds);
  Solution solve_dynamic(const Step& step, system::Stages& seconds);
  Solution solve(const Step& step, system::Stages& seconds);
  /// Returns whether the mesh has changed.
  bool refine(const Solution& solution, system::Stages& seconds);
  void store(const Solution& solution);

  Mesh mesh_;
  std::shared_ptr<const Body> body_;

  // These are kept for as long as the map has this revision.
  std::uint64_t revision_ = 0;
  std::unique_ptr<Elements> elements_;
  std::unique_ptr<Solver> solver_;
  std::vector<double> strengths_;  // Pa, at each node
};

}  // namespace cleave::fem
