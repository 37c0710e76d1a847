/// \file
/// The ways to advance a model through time. Each solves, for every vertex,
///   x' = v,   v' = f(x, v) / m + g - c v,
/// with the position x, the velocity v, the mass m, the force f of the interactions and the tractions, gravity g and
/// the drag c.
#pragma once

#include <memory>

#include "methods/tearing/loads.h"

namespace cleave::tearing {

/// All that one step works on.
struct Step {
  Model& model;
  Loads& loads;
  const physics::Surroundings& surroundings;
  const std::vector<Held>& held;  // the body puts these in their places afterwards
  const Executor& executor;
  double time, dt;  // s: the step's start, and its length
};

class Stepper {
 public:
  Stepper() = default;
  Stepper(const Stepper&) = delete;
  Stepper& operator=(const Stepper&) = delete;
  virtual ~Stepper() = default;

  /// Moves every vertex. Returns the sum of their squared speeds, in m^2/s^2, by which the body notices divergence.
  /// It is never cancelled, since a step that is half done would leave no state that could be shown.
  virtual double advance(const Step& step) = 0;
};

/// Of first order, with one evaluation of the forces in a step. It is stable only for short steps.
std::unique_ptr<Stepper> symplectic_euler();
/// The classical method of fourth order, with four evaluations. It too is stable only for short steps.
std::unique_ptr<Stepper> runge_kutta();
/// Of first order. It is stable for any step, and damps what is faster than that.
std::unique_ptr<Stepper> implicit_euler();

}  // namespace cleave::tearing
