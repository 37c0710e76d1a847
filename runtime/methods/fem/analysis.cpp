#include "methods/fem/analysis.h"

#include <algorithm>

#include "math/balance.h"
#include "methods/fem/forces.h"
#include "methods/fem/stress.h"

namespace cleave::fem {
namespace {

using system::Timed;

/// In units of the body's lowest frequency squared, roughly. It makes K definite where the piece is free to move.
constexpr double static_shift = 1e-8;
/// Of the contact forces, which are themselves far less certain.
constexpr double impact_tolerance = 1e-3;

NodeVectors gather(const Mesh& mesh, const Elements& elements, std::string_view name) {
  const Column<const Vec3> column = mesh.map().column<Vec3>(name);
  NodeVectors values(elements.vertices.size());
  std::ranges::transform(elements.vertices, values.begin(), [&](Dart vertex) { return column[vertex]; });
  return values;
}

}  // namespace

const Elements& Analysis::elements(system::Stages& seconds) {
  if (elements_ && revision_ == mesh_.map().revision()) return *elements_;
  const Timed timed(seconds, "assemble");
  elements_ = std::make_unique<Elements>(mesh_);
  solver_.reset();
  revision_ = mesh_.map().revision();
  return *elements_;
}

Solver& Analysis::solver(system::Stages& seconds) {
  const Elements& flat = elements(seconds);
  if (solver_) return *solver_;
  const Timed timed(seconds, "assemble");
  const Column<double> hold = mesh_.map().column<double>("hold");
  std::vector<bool> held(flat.vertices.size());
  for (std::size_t node = 0; node < held.size(); ++node) held[node] = hold[flat.vertices[node]] > fully_held;
  solver_ =
      std::make_unique<Solver>(flat, constants_->substance.material, std::move(held), constants_->settings.solver);
  strengths_.assign(flat.points.size(), 0);
  for (const Element& cell : flat.cells) {
    const double strength = constants_->substance.strength_at(cell.centre);
    for (const std::uint32_t node : cell.nodes)
      strengths_[node] += strength * cell.weight / (4 * flat.node_volumes[node]);
  }
  return *solver_;
}

void Analysis::reset() {
  for (const char* name : {"displacement", "velocity"})
    std::ranges::fill(mesh_.map().column<Vec3>(name).values(), Vec3{});
  std::ranges::fill(mesh_.map().column<double>("stress").values(), 0);
}

bool Analysis::is_in_equilibrium(system::Stages& seconds) {
  if (mesh_.is_held()) return true;
  const Elements& flat = elements(seconds);
  NodeVectors forces = traction_forces(mesh_, flat);
  return math::balance(forces, flat.points, flat.node_volumes) < 0.01;
}

void Analysis::solve_static(const Step& step, Solution& solution, system::Stages& seconds) {
  const Elements& flat = *elements_;
  {
    const Timed timed(seconds, "factorise");
    solver_->prepare(static_shift / (constants_->transit() * constants_->transit()), 1);
  }
  const Timed timed(seconds, "solve");
  NodeVectors forces = step.has_loads ? traction_forces(mesh_, flat) : contact_forces(flat, step.contacts);
  if (!mesh_.is_held()) math::balance(forces, flat.points, flat.node_volumes);
  solution.velocities.assign(flat.points.size(), {});
  NodeVectors& u = solution.displacements = step.has_loads ? gather(mesh_, flat, "target") : solution.velocities;
  // A second pass takes out the shift's error.
  for (int pass = 0; pass < (solver_->is_direct() ? 2 : 1); ++pass) {
    NodeVectors residual = solver_->stiffness_times(u);
    for (std::size_t node = 0; node < u.size(); ++node) residual[node] = forces[node] - residual[node];
    NodeVectors change(u.size());
    solver_->solve(std::move(residual), change);
    for (std::size_t node = 0; node < u.size(); ++node) u[node] += change[node];
  }
}

/// (M + dt D + dt^2 K) v' = M v + dt (f - K u), with Rayleigh's D = alpha M + beta K; then u' = u + dt v'.
void Analysis::solve_dynamic(const Step& step, Solution& solution, system::Stages& seconds) {
  const double dt = *step.dt;
  {
    const Timed timed(seconds, "factorise");
    const double beta = constants_->settings.stiffness_damping.value_or(0.01 * constants_->transit());
    solver_->prepare(1 + dt * constants_->settings.mass_damping, dt * (beta + dt));
  }
  const Timed timed(seconds, "solve");
  NodeVectors& u = solution.displacements = gather(mesh_, *elements_, "displacement");
  NodeVectors& v = solution.velocities = gather(mesh_, *elements_, "velocity");
  NodeVectors momenta = contact_forces(*elements_, step.contacts);
  // Rigid acceleration gives no stress, and is what iteration finds last.
  if (!mesh_.is_held()) math::balance(momenta, elements_->points, elements_->node_volumes);
  const NodeVectors elastic = solver_->stiffness_times(u);
  double forces = 0;
  double imbalance = 1e-300;
  for (std::size_t node = 0; node < u.size(); ++node) {
    forces += dt * norm(momenta[node]);
    momenta[node] = solver_->masses()[node] * v[node] + dt * (momenta[node] - elastic[node]);
    imbalance += norm(momenta[node]);
  }
  solver_->solve(std::move(momenta), v, impact_tolerance * std::max(1.0, forces / imbalance));
  for (std::size_t node = 0; node < u.size(); ++node) u[node] += dt * v[node];
}

Solution Analysis::solve(const Step& step, system::Stages& seconds) {
  solver(seconds);
  Solution solution;
  if (step.dt) {
    solve_dynamic(step, solution, seconds);
  } else {
    solve_static(step, solution, seconds);
  }
  const Timed timed(seconds, "stress");
  solution.stress = nodal_stress(*elements_, constants_->substance.material, solution.displacements);
  for (std::size_t node = 0; node < strengths_.size(); ++node) {
    solution.utilisation.push_back(math::largest_eigenvalue(solution.stress[node]) / strengths_[node]);
    solution.highest = std::max(solution.highest, solution.utilisation.back());
  }
  return solution;
}

bool Analysis::refine(const Solution& solution, system::Stages& seconds) {
  const Settings& settings = constants_->settings;
  if (settings.refinement != Refinement::Adaptive || settings.cycles == 0) return false;
  const Timed timed(seconds, "refine");
  std::vector<double> utilisation = solution.utilisation;
  if (solution.highest <= 1) {
    // Where a mesh is too coarse, as through a thin plate, the cells' stresses cancel in their mean at a node.
    utilisation = peak_stress(*elements_, constants_->substance.material, solution.displacements);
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

Solution Analysis::advance(const Step& step, system::Stages& seconds) {
  Solution solution = solve(step, seconds);
  // The peak can wander as it is refined, and one more pass than there are cycles is enough to follow it.
  for (int pass = 0; pass <= constants_->settings.cycles && refine(solution, seconds); ++pass)
    solution = solve(step, seconds);
  const Column<Vec3> displacement = mesh_.map().column<Vec3>("displacement");
  const Column<Vec3> velocity = mesh_.map().column<Vec3>("velocity");
  const Column<double> stress = mesh_.map().column<double>("stress");
  for (std::size_t node = 0; node < strengths_.size(); ++node) {
    const Dart vertex = elements_->vertices[node];
    displacement[vertex] = solution.displacements[node];
    velocity[vertex] = solution.velocities[node];
    stress[vertex] = std::max(stress[vertex], solution.utilisation[node] * strengths_[node]);
  }
  return solution;
}

}  // namespace cleave::fem
