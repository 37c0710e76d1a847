/// \file
/// Tearing and breaking in memory, one step at a time. Link Cleave::simulation. docs/library.md has examples.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <stop_token>
#include <string>
#include <vector>

#include "cleave/files.h"
#include "cleave/rules.h"
#include "cleave/scene.h"
#include "cleave/stopped.h"
#include "cleave/surface.h"

namespace cleave {

namespace simulation {
class State;
}

/// A connected piece of a body at one moment; a body that is whole has one. It is a copy, which later steps leave
/// alone.
struct Fragment {
  std::size_t body = 0;  // its number in the scene, from 0, where a body's copies follow it

  // A rigid fragment keeps its id, and shares its surface from one moment to the next, until it breaks.
  // The pieces of a body that tears have neither an id nor a parent.
  std::optional<std::size_t> id;
  std::optional<std::size_t> parent;  // the id of the fragment that it broke from
  double born = 0;                    // s: when that was

  double mass = 0;     // kg
  double measure = 0;  // at rest: the volume in m^3, or a sheet's area in m^2

  /// `pose` takes the surface's points to the world. A rigid fragment's points are in the body's rest frame. Those of
  /// a body that tears are where they are now, and its pose is the identity.
  std::shared_ptr<const Surface> surface;
  Pose pose;

  Vec3 centre{};    // m: of mass, in the world
  Vec3 velocity{};  // m/s: of that centre
  Vec3 spin{};      // rad/s; zero for a body that tears
};

struct SimulationOptions {
  /// For the scene's mesh files. Its `warn` also gets the warnings of the meshers and the methods.
  ReadOptions reading;
  /// Above 0, this limits the threads of the whole process. The result is the same on any number.
  int threads = 0;
  /// Once a stop is requested, from any thread, the constructor or the step under way throws Cancelled.
  std::stop_token cancellation;
  /// Is told of each stage of the set-up as it starts, such as "meshing body 'vase'".
  std::function<void(const std::string&)> on_stage;
};

/// One thread at a time may use a simulation. Several simulations can run side by side.
class Simulation {
 public:
  /// Meshes the bodies, gets their rules from `loader`, and breaks the brittle ones under their loads. So a static
  /// scene is solved here, and takes no step. Throws InputError or Cancelled.
  Simulation(const Scene& scene, const ModuleLoader& loader, const SimulationOptions& options = {});
  Simulation(Simulation&& other) noexcept;
  Simulation& operator=(Simulation&& other) noexcept;
  ~Simulation();

  /// In s.
  double time() const;
  /// The scene's, in s. It helps to choose the step, and a simulation may go on beyond it.
  double duration() const;
  std::int64_t steps() const;
  /// Whether time() has reached duration(), to within rounding.
  bool is_finished() const;

  /// One step, whose length the methods choose. Throws InputError in a static scene, and may throw Cancelled or
  /// Divergence. After an exception the simulation can be read, and any further step throws the same again.
  void step();
  /// Steps up to a moment, in s. Rigid poses are interpolated to it; with a body that tears, time() ends at the first
  /// step at or after it. The motion does not depend on the moments that are asked for. Throws as step() does.
  void advance_to(double time);

  /// In the order of Fragment::body.
  std::vector<std::string> body_names() const;
  /// Those that are there at time(), body by body.
  std::vector<Fragment> fragments() const;

  /// For Cleave itself.
  explicit Simulation(std::unique_ptr<simulation::State> state);
  simulation::State& state() { return *state_; }

 private:
  std::unique_ptr<simulation::State> state_;
};

}  // namespace cleave
