/// \file
/// The rigid and the brittle bodies of a scene.
#pragma once

#include <map>

#include "cleave/simulation.h"
#include "rigid/world.h"
#include "simulation/host.h"

namespace cleave::simulation {

/// Places them in the scene's order, and then the colliders. Null if every body tears.
/// Throws InputError, naming the body that cannot be made or that starts inside another.
std::unique_ptr<rigid::World> make_world(const scene::Description& scene, const Host& host);

/// The step that the scene's bodies take while nothing is about to tunnel, in s.
double longest_step(const scene::Description& scene, const rigid::World& world);

/// For a body's number in the scene, what is to take the states that it goes through under its loads. May be empty.
using LoadObserver = std::function<physics::Observer(std::size_t body)>;

/// A body as a whole.
struct RigidBody {
  std::size_t index = 0;                           // in the scene
  double mass = 0, volume = 0;                     // kg and m^3, before it broke
  int analyses = 0, cracks = 0;                    // so far
  std::vector<physics::FrontPoint> initial_front;  // of its given cracks, under its loads
};

class RigidBodies {
 public:
  /// Of a step: a moment this near has been reached.
  static constexpr double time_tolerance = 1e-9;

  RigidBodies(const scene::Description& scene, const Host& host);

  void apply_loads(const LoadObserver& observer, const std::function<void(const std::string&)>& on_stage);
  void step();

  bool is_empty() const { return !world_; }
  double time() const { return world_->time(); }
  bool has_reached(double time) const { return world_->time() >= time - time_tolerance * time_step_; }
  std::int64_t steps() const { return steps_; }
  double time_step() const { return time_step_; }

  const std::vector<RigidBody>& bodies() const { return bodies_; }
  /// Those that have not broken, body by body, at a time within the last step. Their ids are those of world().
  std::vector<Fragment> fragments(double time) const;
  const rigid::World& world() const { return *world_; }

 private:
  std::vector<std::size_t> unbroken_fragments(std::size_t body) const;
  void follow_breaks();

  const scene::Description& scene_;
  std::unique_ptr<rigid::World> world_;
  std::vector<RigidBody> bodies_;  // numbered as in the world, which has the colliders after them
  mutable std::map<std::size_t, std::shared_ptr<const Surface>> surfaces_;  // by fragment, once it has been asked for
  double time_step_ = 0, step_start_ = 0;
  std::int64_t steps_ = 0;
};

}  // namespace cleave::simulation
