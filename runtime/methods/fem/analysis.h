/// \file
/// The stress in one piece, on a mesh that refines itself where that is highest.
#pragma once

#include "methods/fem/solver.h"
#include "physics/piece.h"

namespace cleave::fem {

/// What all pieces of one body share.
struct Constants {
  physics::Substance substance;
  Settings settings;
  double volume = 0, size = 0;  // m^3 and m, of the whole body

  /// How long a wave takes to cross the body, in s.
  double transit() const { return size * std::sqrt(substance.material.density / substance.material.young); }
};

/// One step of implicit Euler under the contacts, or with no `dt` the equilibrium.
struct Step {
  std::optional<double> dt;
  std::vector<physics::Contact> contacts;
  bool has_loads = false;  // those that the mesh holds
};

struct Solution {
  NodeVectors displacements, velocities;
  std::vector<Mat3> stress;
  std::vector<double> utilisation;  // the largest principal stress over the strength
  double highest = 0;               // of those
};

class Analysis {
 public:
  Analysis(Mesh mesh, std::shared_ptr<const Constants> constants)
      : mesh_(std::move(mesh)), constants_(std::move(constants)) {}

  Mesh& mesh() { return mesh_; }
  const Mesh& mesh() const { return mesh_; }
  /// Of the mesh as it is now.
  const Elements& elements(system::Stages& seconds);

  /// Forgets displacements, velocities and stresses.
  void reset();
  /// Solves, refines where the stress is above the strength and near its highest, and solves again, until the cells
  /// there are fine enough. The mesh then takes the new state.
  Solution advance(const Step& step, system::Stages& seconds);
  /// Whether its loads can be borne at rest: it is held, or they balance.
  bool is_in_equilibrium(system::Stages& seconds);

 private:
  Solver& solver(system::Stages& seconds);
  void solve_static(const Step& step, Solution& solution, system::Stages& seconds);
  void solve_dynamic(const Step& step, Solution& solution, system::Stages& seconds);
  Solution solve(const Step& step, system::Stages& seconds);
  bool refine(const Solution& solution, system::Stages& seconds);

  Mesh mesh_;
  std::shared_ptr<const Constants> constants_;
  // These three are kept while the map keeps its revision.
  std::unique_ptr<Elements> elements_;
  std::unique_ptr<Solver> solver_;
  std::vector<double> strengths_;
  std::uint64_t revision_ = 0;
};

}  // namespace cleave::fem
