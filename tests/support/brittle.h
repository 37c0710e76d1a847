/// \file
/// Rigid and brittle bodies from the text of a scene, stepped in this process.
#pragma once

#include "simulation/rigid_bodies.h"

namespace cleave::test {

CompiledModule standard_module(const std::string& name, const MapShape& shape);

class Stage {
 public:
  explicit Stage(const std::string& text);
  Stage(const Stage&) = delete;
  Stage& operator=(const Stage&) = delete;
  ~Stage() = default;

  const scene::Description& scene() const { return scene_; }
  const simulation::Host& host() const { return host_; }
  const std::vector<std::string>& warnings() const { return warnings_; }
  /// Made at the first call.
  rigid::World& world();
  /// Fresh ones of the first body, which are not in the world.
  physics::Pieces make_pieces() const;

  /// To the end of the scene; a static one gets its loads.
  Stage& run();
  const std::vector<physics::FrontPoint>& initial_front() const { return front_; }

  /// Of one body, largest first.
  std::vector<const rigid::Fragment*> fragments(std::size_t body = 0);
  std::size_t count(std::size_t body = 0) { return fragments(body).size(); }
  const Surface& surface(std::size_t fragment) { return fragments().at(fragment)->piece->surface(); }
  int cracks(std::size_t body = 0) { return world().bodies()[body].cracks; }
  /// The share by which the volumes within the fragments' surfaces miss the body's.
  double volume_error(std::size_t body = 0);
  bool is_closed(std::size_t body = 0);

 private:
  scene::Description scene_;
  simulation::Host host_;
  std::vector<std::string> warnings_;
  std::unique_ptr<rigid::World> world_;
  std::vector<physics::FrontPoint> front_;
};

/// The faces that are not the body's own.
Surface cracks_of(const Surface& piece);

/// A block that falls on one corner at this speed. `more` holds its method, and any further keys.
std::string dropped_block(double speed, const std::string& more);

}  // namespace cleave::test
