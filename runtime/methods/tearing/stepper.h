/// \file
/// The ways to advance a model through time.
#pragma once

#include <memory>

#include "methods/tearing/loads.h"

namespace cleave::tearing {

struct Step {
  Model& model;
  Loads& loads;
  const physics::Surroundings& surroundings;
  const std::vector<Held>& held;  // the body places these afterwards
  const Executor& executor;
  double time, dt;
};

class Stepper {
 public:
  Stepper() = default;
  Stepper(const Stepper&) = delete;
  Stepper& operator=(const Stepper&) = delete;
  virtual ~Stepper() = default;

  /// Moves every vertex. Returns the sum of their squared speeds.
  virtual double advance(const Step& step) = 0;
};

std::unique_ptr<Stepper> symplectic_euler();
std::unique_ptr<Stepper> runge_kutta();
std::unique_ptr<Stepper> implicit_euler();

}  // namespace cleave::tearing
