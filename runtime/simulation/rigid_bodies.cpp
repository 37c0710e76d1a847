#include "simulation/rigid_bodies.h"

#include <fmt/core.h>

#include "mesh/overlap.h"
#include "simulation/blueprint.h"
#include "simulation/placement.h"
#include "simulation/props.h"
#include "system/cancellation.h"

namespace cleave::simulation {
namespace {

/// A scene that needs more steps is refused.
constexpr double most_rigid_steps = 1e8;

// What bounds the step unless the scene gives one.
constexpr double longest_rigid_step = 1.0 / 240;  // s: Bullet keeps stacks steady at this
constexpr double travel_per_step = 0.02;          // of the smallest brittle body's size
constexpr double fewest_usual_steps = 50, most_usual_steps = 2000;
constexpr double largest_size = 1e9;  // m: that of a scene with no brittle body

struct PlacedBody {
  const scene::Body* body;
  physics::Pieces pieces;
  mesh::TriangleTree surface;  // where it starts
  double size;                 // m
};

PlacedBody place(const scene::Body& body, const scene::Description& scene, const Host& host) {
  physics::Pieces pieces = make_pieces(body, scene, host);

  Surface surface;
  for (const auto& piece : pieces) append(surface, moved(piece->surface(), {body.rotation, body.position}));
  if (!body.is_fixed && scene.duration > 0) require_outside(scene, body, surface.points);

  const double size = math::bounds(surface.points).diagonal();
  return {&body, std::move(pieces), mesh::TriangleTree(std::move(surface)), size};
}

void require_apart(const PlacedBody& a, const PlacedBody& b) {
  if (a.body->is_fixed && b.body->is_fixed) return;
  if (!mesh::overlap(a.surface, b.surface, overlap_tolerance * std::min(a.size, b.size))) return;

  // An open surface, such as a landscape, has no inside.
  const auto is_open = [](const PlacedBody& placed) {
    return placed.body->is_fixed && !is_closed_manifold(placed.surface.surface());
  };
  if (is_open(a) || is_open(b)) return;

  throw InputError(fmt::format("{}: error: body '{}' starts inside body '{}'; move one of them", a.body->place,
                               a.body->name, b.body->name));
}

void add_body(rigid::World& world, PlacedBody placed) {
  const scene::Body& body = *placed.body;
  // Hertz's (1 - nu^2) / E.
  const double compliance = (1 - body.material.poisson * body.material.poisson) / body.material.young;
  world.add({.name = body.name, .contact = body.contact, .compliance = compliance, .is_driven = body.is_fixed},
            std::move(placed.pieces), {{body.rotation, body.position}, body.velocity, body.spin});
}

void add_collider(rigid::World& world, const physics::Collider& collider, const physics::ContactMaterial& contact) {
  rigid::ParentBody obstacle{.name = "collider", .contact = contact, .is_driven = true};
  if (collider.shape == physics::Collider::Shape::Plane) obstacle.plane = collider.size;

  physics::Pieces pieces;
  pieces.push_back(make_obstacle(collider));
  world.add(std::move(obstacle), std::move(pieces), {{identity, collider.position}, collider.velocity});
}

/// In a run with a duration, a load of zero only holds the body, and cannot break it.
bool is_loaded(const scene::Body& body, const scene::Description& scene) {
  if (scene.duration == 0) return !body.loads.empty();
  return std::ranges::any_of(body.loads, [](const physics::Load& load) { return load.value != Vec3{}; });
}

}  // namespace

std::unique_ptr<rigid::World> make_world(const scene::Description& scene, const Host& host) {
  std::vector<PlacedBody> bodies;
  double size = 0;  // of the largest that can move
  for (const scene::Body& body : scene.bodies) {
    if (body.is_soft()) continue;
    system::throw_if_cancelled();
    bodies.push_back(place(body, scene, host));
    for (std::size_t k = 0; k + 1 < bodies.size() && scene.duration > 0; ++k) require_apart(bodies.back(), bodies[k]);
    if (!body.is_fixed) size = std::max(size, bodies.back().size);
  }
  if (bodies.empty()) return nullptr;

  const physics::Surroundings& around = scene.surroundings;
  auto world = std::make_unique<rigid::World>(around.gravity, around.drag, size > 0 ? size : 1, host.warn);
  for (PlacedBody& placed : bodies) {
    host.on_stage(fmt::format("finding the collision hulls of body '{}'", placed.body->name));
    add_body(*world, std::move(placed));
    system::throw_if_cancelled();
  }
  for (const physics::Collider& collider : around.colliders) add_collider(*world, collider, around.contact);
  return world;
}

/// Pieces of one body are not watched for tunnelling, so they may move only a small share of its size.
double longest_step(const scene::Description& scene, const rigid::World& world) {
  if (scene.time_step) return *scene.time_step;

  double speed = 0;
  double size = math::Bounds::huge;
  for (const rigid::Fragment& fragment : world.fragments()) {
    speed = std::max(speed, norm(fragment.after.velocity));
    if (fragment.piece->weakest()) size = std::min(size, world.bodies()[fragment.body].size);
  }

  // A body that falls by its own size gains about sqrt(g size).
  const double speed_of_fall = std::sqrt(norm(scene.surroundings.gravity) * std::min(size, largest_size));
  const double fitting = std::min(travel_per_step * size / (speed + speed_of_fall), longest_rigid_step);
  const double shortest = std::min(scene.duration / most_usual_steps, longest_rigid_step);
  return std::min(std::max(fitting, shortest), scene.duration / fewest_usual_steps);
}

RigidBodies::RigidBodies(const scene::Description& scene, const Host& host) : scene_(scene) {
  const system::CancellationScope scope(host.cancellation);
  world_ = make_world(scene, host);
  if (is_empty()) return;

  for (const scene::Body& body : scene.bodies) {
    if (!body.is_soft()) bodies_.push_back({body.index});
  }
  for (const rigid::Fragment& fragment : world_->fragments()) {
    if (fragment.body >= bodies_.size()) break;
    bodies_[fragment.body].mass += fragment.piece->mass().mass();
    bodies_[fragment.body].volume += fragment.piece->mass().volume();
  }

  time_step_ = longest_step(scene, *world_);
  if (scene.duration > most_rigid_steps * time_step_) {
    throw InputError(
        fmt::format("the run takes {:.3g} steps of {:.3g} s; a shorter duration or a longer time_step needs fewer",
                    scene.duration / time_step_, time_step_));
  }
}

std::vector<std::size_t> RigidBodies::unbroken_fragments(std::size_t body) const {
  const std::vector<rigid::Fragment>& all = world_->fragments();
  std::vector<std::size_t> found;
  for (std::size_t id = 0; id < all.size(); ++id) {
    if (all[id].body == body && !all[id].is_broken) found.push_back(id);
  }
  return found;
}

void RigidBodies::follow_breaks() {
  for (std::size_t k = 0; k < bodies_.size(); ++k) {
    bodies_[k].analyses = world_->bodies()[k].analyses;
    bodies_[k].cracks = world_->bodies()[k].cracks;
  }
  std::erase_if(surfaces_, [&](const auto& entry) { return world_->fragments()[entry.first].is_broken; });
}

void RigidBodies::apply_loads(const LoadObserver& observer, const std::function<void(const std::string&)>& on_stage) {
  for (std::size_t k = 0; k < bodies_.size(); ++k) {
    const scene::Body& body = scene_.bodies[bodies_[k].index];
    if (!is_loaded(body, scene_)) continue;

    on_stage(fmt::format("breaking body '{}' under its loads", body.name));
    const physics::Observer its_observer = observer ? observer(body.index) : physics::Observer();
    for (const std::size_t id : unbroken_fragments(k)) {
      scene::blaming(body, [&] {
        std::ranges::copy(world_->load(id, its_observer), std::back_inserter(bodies_[k].initial_front));
      });
    }
  }
  follow_breaks();
}

void RigidBodies::step() {
  step_start_ = world_->time();
  world_->step(time_step_);
  ++steps_;
  follow_breaks();
}

std::vector<Fragment> RigidBodies::fragments(double time) const {
  if (is_empty()) return {};
  const double step = world_->time() - step_start_;
  const double share = step > 0 ? (time - step_start_) / step : 1;

  std::vector<Fragment> found;
  for (std::size_t body = 0; body < bodies_.size(); ++body) {
    for (const std::size_t id : unbroken_fragments(body)) {
      const rigid::Fragment& fragment = world_->fragments()[id];
      std::shared_ptr<const Surface>& surface = surfaces_[id];
      if (!surface) surface = std::make_shared<const Surface>(fragment.piece->surface());

      const mesh::MassSum& mass = fragment.piece->mass();
      const Pose pose = fragment.pose_at(share);
      found.push_back({.body = bodies_[body].index,
                       .id = id,
                       .parent = fragment.parent,
                       .born = fragment.born,
                       .mass = mass.mass(),
                       .measure = mass.volume(),
                       .surface = surface,
                       .pose = pose,
                       .centre = pose(mass.centre()),
                       .velocity = fragment.after.velocity,
                       .spin = fragment.after.spin});
    }
  }
  return found;
}

}  // namespace cleave::simulation
