/// \file
/// The one clock that steps every body of a scene. cleave::Simulation is its public face.
#pragma once

#include <exception>

#include "simulation/rigid_bodies.h"
#include "simulation/soft_bodies.h"

namespace cleave::simulation {

class State {
 public:
  /// Sets every body up. Throws InputError or Cancelled.
  State(scene::Description description, Host host);
  State(const State&) = delete;
  State& operator=(const State&) = delete;
  ~State() = default;

  /// Breaks the brittle bodies under their loads. Call it once, before any step.
  void apply_loads(const LoadObserver& observer = {});

  void step();
  void advance_to(double time);
  /// Sets time() to a moment within the last step, where every body is rigid.
  void look_back_to(double time) { time_ = time; }

  double time() const { return time_; }
  bool has_reached(double time) const;
  // Those of the bodies that tear, if there are any, since they set the pace.
  std::int64_t steps() const { return soft_.is_empty() ? rigid_.steps() : soft_.steps(); }
  double time_step() const { return soft_.is_empty() ? rigid_.time_step() : soft_.time_step(); }

  std::vector<Fragment> fragments() const;

  const scene::Description& description() const { return description_; }
  SoftBodies& soft() { return soft_; }
  const RigidBodies& rigid() const { return rigid_; }

 private:
  void step_every_body();

  const scene::Description description_;
  const Host host_;
  SoftBodies soft_;
  RigidBodies rigid_;
  double time_ = 0;
  std::exception_ptr failure_;  // of a step, which may have left a method half way
};

}  // namespace cleave::simulation
