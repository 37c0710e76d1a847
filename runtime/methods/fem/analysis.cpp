#include "methods/fem/analysis.h"

#include <algorithm>

#include "math/balance.h"
#include "methods/fem/forces.h"
#include "methods/fem/stress.h"
#include "system/cancellation.h"

namespace cleave::fem {
namespace {

/// A static solve adds s M to K, which is singular if the piece is free to move. This is s times the square of the
/// transit time, so roughly s over the square of the body's lowest frequency.
constexpr double static_shift = 1e-8;

/// The residual at which a step of an impact is solved, as a share of the contacts' impulse. The contact forces are
/// themselves far less certain.
constexpr double impact_tolerance = 1e-3;

/// Rayleigh's beta where the scene gives none, as a share of the transit time. Chosen by trial.
constexpr double default_stiffness_damping = 0.01;

/// Tractions balance if less than this share of them would accelerate the piece. It allows for the mesh's error.
constexpr double largest_imbalance = 0.01;

NodeVectors node_values(const Mesh& mesh, const Elements& elements, std::string_view embedding) {
  const Column<const Vec3> column = mesh.map().column<Vec3>(embedding);
  NodeVectors values(elements.vertices.size());
  std::ranges::transform(elements.vertices, values.begin(), [&](Dart vertex) { return column[vertex]; });
  return values;
}

std::vector<bool> held_nodes(const Mesh& mesh, const Elements& elements) {
  const Column<const double> hold = mesh.map().column<double>("hold");
  std::vector<bool> held(elements.vertices.size());
  for (std::size_t node = 0; node < held.size(); ++node) held[node] = hold[elements.vertices[node]] > fully_held;
  return held;
}

/// The mean over each node's elements, weighted as its stress is.
std::vector<double> nodal_strengths(const Elements& elements, const physics::Substance& substance) {
  std::vector<double> strengths(elements.points.size(), 0);
  for (const Element& cell : elements.cells) {
    const double strength = substance.strength_at(cell.centre);
    for (const std::uint32_t node : cell.nodes)
      strengths[node] += strength * cell.effective_volume / (4 * elements.node_volumes[node]);
  }
  return strengths;
}

}  // namespace

const Elements& Analysis::elements(system::Stages& seconds) {
  if (elements_ && revision_ == mesh_.map().revision()) return *elements_;

  const system::Timed timed(seconds, "assemble");
  elements_ = std::make_unique<Elements>(mesh_);
  solver_.reset();
  revision_ = mesh_.map().revision();
  return *elements_;
}

void Analysis::assemble(system::Stages& seconds) {
  const Elements& current = elements(seconds);
  if (solver_) return;

  const system::Timed timed(seconds, "assemble");
  solver_ =
      std::make_unique<Solver>(current, body_->substance.material, held_nodes(mesh_, current), body_->settings.solver);
  strengths_ = nodal_strengths(current, body_->substance);
}

void Analysis::reset() {
  std::ranges::fill(mesh_.map().column<Vec3>("displacement").values(), Vec3{});
  std::ranges::fill(mesh_.map().column<Vec3>("velocity").values(), Vec3{});
  std::ranges::fill(mesh_.map().column<double>("stress").values(), 0);
}

bool Analysis::is_in_equilibrium(system::Stages& seconds) {
  if (mesh_.is_held()) return true;

  const Elements& current = elements(seconds);
  NodeVectors forces = traction_forces(mesh_, current);
  const double imbalance = math::balance(forces, current.points, current.node_volumes);
  return imbalance < largest_imbalance;
}

/// K u = f, by corrections  (s M + K) du = f - K u  to a u that has the held nodes at their targets.
Solution Analysis::solve_static(const Step& step, system::Stages& seconds) {
  const Elements& current = *elements_;
  {
    const system::Timed timed(seconds, "factorise");
    const double shift = static_shift / (body_->transit_time() * body_->transit_time());
    solver_->prepare(shift, 1);
  }
  const system::Timed timed(seconds, "solve");

  // A free piece has an equilibrium only under forces with no net force or torque.
  NodeVectors forces = step.has_loads ? traction_forces(mesh_, current) : contact_forces(current, step.contacts);
  if (!mesh_.is_held()) math::balance(forces, current.points, current.node_volumes);

  // A second pass takes out the error of the shift. Iteration is less exact than that anyway.
  NodeVectors u = step.has_loads ? node_values(mesh_, current, "target") : NodeVectors(forces.size());
  const int passes = solver_->is_direct() ? 2 : 1;
  for (int pass = 0; pass < passes; ++pass) {
    NodeVectors residual = solver_->stiffness_times(u);
    for (std::size_t node = 0; node < u.size(); ++node) residual[node] = forces[node] - residual[node];

    NodeVectors correction(u.size());
    solver_->solve(std::move(residual), correction);
    for (std::size_t node = 0; node < u.size(); ++node) u[node] += correction[node];
  }
  return {.displacements = std::move(u), .velocities = NodeVectors(forces.size())};
}

/// Implicit Euler takes the displacements u and the velocities v to
///   (M + dt D + dt^2 K) v' = M v + dt (f - K u),   u' = u + dt v'.
/// With Rayleigh's damping, the matrix on the left is (1 + dt alpha) M + dt (beta + dt) K.
Solution Analysis::solve_dynamic(const Step& step, system::Stages& seconds) {
  const Elements& current = *elements_;
  const double dt = *step.dt;
  {
    const system::Timed timed(seconds, "factorise");
    const double alpha = body_->settings.mass_damping;
    const double beta = body_->settings.stiffness_damping.value_or(default_stiffness_damping * body_->transit_time());
    solver_->prepare(1 + dt * alpha, dt * (beta + dt));
  }
  const system::Timed timed(seconds, "solve");

  // Rigid acceleration gives no stress, and is what iteration finds last, so it is taken out of the forces.
  NodeVectors forces = contact_forces(current, step.contacts);
  if (!mesh_.is_held()) math::balance(forces, current.points, current.node_volumes);

  NodeVectors u = node_values(mesh_, current, "displacement");
  NodeVectors v = node_values(mesh_, current, "velocity");
  const NodeVectors elastic_forces = solver_->stiffness_times(u);

  // The right-hand side, and the sizes of the impulse and of that side, both in N s.
  NodeVectors momenta(u.size());
  double impulse_size = 0;
  double momenta_size = tiny_divisor;
  for (std::size_t node = 0; node < u.size(); ++node) {
    momenta[node] = solver_->masses()[node] * v[node] + dt * (forces[node] - elastic_forces[node]);
    impulse_size += dt * norm(forces[node]);
    momenta_size += norm(momenta[node]);
  }

  // Near equilibrium the right-hand side is far smaller than the impulse, and needs fewer digits.
  const double tolerance = impact_tolerance * std::max(1.0, impulse_size / momenta_size);
  solver_->solve(std::move(momenta), v, tolerance);
  for (std::size_t node = 0; node < u.size(); ++node) u[node] += dt * v[node];
  return {.displacements = std::move(u), .velocities = std::move(v)};
}

Solution Analysis::solve(const Step& step, system::Stages& seconds) {
  assemble(seconds);
  system::throw_if_cancelled();
  Solution solution = step.dt ? solve_dynamic(step, seconds) : solve_static(step, seconds);

  const system::Timed timed(seconds, "stress");
  solution.stress = nodal_stress(*elements_, body_->substance.material, solution.displacements);
  for (std::size_t node = 0; node < strengths_.size(); ++node) {
    const double utilisation = math::largest_eigenvalue(solution.stress[node]) / strengths_[node];
    solution.utilisation.push_back(utilisation);
    solution.highest_utilisation = std::max(solution.highest_utilisation, utilisation);
  }
  return solution;
}

bool Analysis::refine(const Solution& solution, system::Stages& seconds) {
  const Settings& settings = body_->settings;
  if (settings.refinement != Refinement::Adaptive || settings.cycles == 0) return false;
  const system::Timed timed(seconds, "refine");

  // Where a mesh is too coarse, as through a thin plate, the elements' stresses cancel in their mean at a node. So if
  // no node is overloaded, the elements are asked.
  std::vector<double> utilisation = solution.utilisation;
  if (solution.highest_utilisation <= 1) {
    utilisation = peak_stress(*elements_, body_->substance.material, solution.displacements);
    std::ranges::transform(utilisation, strengths_, utilisation.begin(), std::divides{});
  }
  const double highest = std::ranges::max(utilisation);
  if (highest <= 1) return false;

  const Column<std::int64_t> stressed = mesh_.map().column<std::int64_t>("stressed");
  for (std::size_t node = 0; node < utilisation.size(); ++node)
    stressed[elements_->vertices[node]] = static_cast<std::int64_t>(utilisation[node] > settings.gamma * highest);

  mesh_.run("refine_stressed", {std::int64_t{settings.cycles}});
  return mesh_.map().revision() != revision_;
}

/// The state lives on the map, so that it follows refinement, cuts and separation.
void Analysis::store(const Solution& solution) {
  const Column<Vec3> displacement = mesh_.map().column<Vec3>("displacement");
  const Column<Vec3> velocity = mesh_.map().column<Vec3>("velocity");
  const Column<double> highest_stress = mesh_.map().column<double>("stress");

  for (std::size_t node = 0; node < strengths_.size(); ++node) {
    const Dart vertex = elements_->vertices[node];
    displacement[vertex] = solution.displacements[node];
    velocity[vertex] = solution.velocities[node];
    highest_stress[vertex] = std::max(highest_stress[vertex], solution.utilisation[node] * strengths_[node]);
  }
}

Solution Analysis::advance(const Step& step, system::Stages& seconds) {
  Solution solution = solve(step, seconds);

  // The peak can wander as it is refined, and one more pass than there are cycles is enough to follow it.
  for (int pass = 0; pass <= body_->settings.cycles; ++pass) {
    if (!refine(solution, seconds)) break;
    solution = solve(step, seconds);
  }

  store(solution);
  return solution;
}

}  // namespace cleave::fem
