#include "simulation/soft_bodies.h"

#include <fmt/core.h>

#include <algorithm>

#include "mesh/conversion.h"
#include "simulation/blueprint.h"
#include "simulation/placement.h"
#include "simulation/torn_pieces.h"
#include "system/cancellation.h"

namespace cleave::simulation {
namespace {

/// Above the first count of steps a run gets a warning or turns implicit, and above the second it is refused.
constexpr double many_steps = 1e6, most_steps = 1e9;
/// What implicit Euler takes, since any step is stable.
constexpr double implicit_steps = 1000;
/// Keeps rounding from adding a step to a duration that the step divides.
constexpr double just_below_one = 1 - 1e-12;

std::unique_ptr<tearing::Model> make_model(const scene::Body& body, const Host& host) {
  GMap rest = rest_mesh(body, host);
  if (body.has_thickness && rest.dimension() == 3)
    host.warn(fmt::format("body '{}' is a solid, so its thickness is not used", body.name));

  const ModuleLoader loader = [&](const std::string& /*module*/, const MapShape& shape) {
    return rules_of(body, shape, host);
  };
  std::unique_ptr<tearing::Model> model;
  scene::blaming(body, [&] {
    model = std::make_unique<tearing::Model>(std::move(rest), body.material, body.tearing, loader, host.kernels);
  });
  return model;
}

std::vector<Vec3> vertex_positions(const tearing::SoftBody& body) {
  std::vector<Vec3> points;
  for (const Dart vertex : body.map().cells(Orbit::vertex(body.map().dimension())))
    points.push_back(body.model().position[vertex]);
  return points;
}

}  // namespace

tearing::SoftBody make_soft_body(const scene::Body& body, const scene::Description& scene, const Host& host) {
  tearing::SoftBody made(make_model(body, host));
  system::throw_if_cancelled();

  const physics::Substance substance = make_substance(body, scene, host, made.map());
  if (substance.strength || !substance.regions.empty()) {
    made.model().set_strength_factors([&](Dart cell) {
      return substance.strength_at(physics::cell_centre(made.map(), cell)) / body.material.strength;
    });
  }

  // A load's region is in the rest frame, and its motion starts from where the body is placed.
  std::vector<physics::Load> loads;
  loads.reserve(body.loads.size());
  for (const physics::Load& load : body.loads) loads.push_back(placed_on(made.map(), load, body.tearing.thickness));
  made.launch({body.rotation, body.position}, body.velocity, body.spin);
  require_outside(scene, body, vertex_positions(made));
  for (const physics::Load& load : loads) made.add_load(load);

  made.set_integrator(scene.integrator.value_or(tearing::Integrator::Symplectic));
  made.set_threads(host.threads);
  return made;
}

SoftBodies::SoftBodies(const scene::Description& scene, const Host& host) : scene_(scene) {
  const system::CancellationScope scope(host.cancellation);
  for (const scene::Body& body : scene.bodies) {
    if (!body.is_soft()) continue;
    Member& member = members_.emplace_back(Member{body.index, make_soft_body(body, scene, host)});
    system::throw_if_cancelled();

    const GMap& map = member.body.map();
    member.measure = mesh::measure(cells_at_rest(map));
    if (map.dimension() == 3)
      member.skin = std::make_shared<const mesh::TriangleTree>(mesh::to_surface(skin_at_rest(map)));
  }
  if (!is_empty()) choose_steps(host.warn);
}

void SoftBodies::choose_steps(const Warn& warn) {
  const auto stable_step = [](const Member& member) { return member.body.stable_step(); };
  const Member& stiffest = *std::ranges::min_element(members_, {}, stable_step);
  const scene::Body& body = scene_.bodies[stiffest.index];

  const double explicit_steps = scene_.duration / stable_step(stiffest);
  if (!scene_.integrator && !scene_.time_step && explicit_steps > many_steps) {
    warn(
        fmt::format("body '{}' would take {:.3g} explicit steps, so the run is implicit, which softens impacts; set "
                    "`integrator` to choose",
                    body.name, explicit_steps));
    for (Member& member : members_) member.body.set_integrator(tearing::Integrator::Implicit);
  }

  const double stable = stable_step(stiffest);
  const double usual = std::isinf(stable) ? scene_.duration / implicit_steps : std::min(stable, scene_.duration);
  const double step = scene_.time_step.value_or(usual);
  const double steps = std::ceil(scene_.duration / step * just_below_one);

  const std::string message = fmt::format(
      "body '{}' takes {:.3g} steps of {:.3g} s; a shorter duration, a softer material, a coarser mesh or implicit "
      "Euler needs fewer",
      body.name, steps, step);
  if (steps > most_steps) throw InputError(body.place + ": error: " + message);
  if (steps > many_steps) warn(message);
  steps_in_duration_ = static_cast<std::int64_t>(steps);
}

void SoftBodies::step() {
  for (Member& member : members_) member.body.step(time_step(), scene_.surroundings);
  ++steps_;
}

std::vector<Fragment> SoftBodies::fragments() const {
  std::vector<Fragment> found;
  for (const Member& member : members_) {
    for (Fragment& fragment : torn_fragments(member.body.map(), member.skin.get())) {
      fragment.body = member.index;
      found.push_back(std::move(fragment));
    }
  }
  return found;
}

}  // namespace cleave::simulation
