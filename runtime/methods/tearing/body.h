/// \file
/// A body that moves and tears.
#pragma once

#include <memory>

#include "cleave/stopped.h"
#include "math/matrix.h"
#include "methods/tearing/stepper.h"

namespace cleave::tearing {

class SoftBody {
 public:
  explicit SoftBody(std::unique_ptr<Model> model);

  /// Places the body, and sets it moving and spinning about its centre of mass. Call it before add_load().
  void launch(const Pose& pose, const Vec3& velocity, const Vec3& spin);
  void add_load(const physics::Load& load) { loads_.add(*model_, load); }
  void set_integrator(Integrator integrator);
  /// At most this many of the pool's, or all with 0. The motion is the same on any number.
  void set_threads(int count);

  /// A step, in seconds, that is stable now and after any tear; infinite for implicit Euler.
  double stable_step() const;
  /// One step, and after every few the criterion. Throws Divergence.
  void step(double dt, const physics::Surroundings& surroundings);

  Model& model() { return *model_; }
  const Model& model() const { return *model_; }
  const GMap& map() const { return model_->map(); }
  double initial_mass() const { return initial_mass_; }
  double time() const { return time_; }

 private:
  void advance(double dt, const physics::Surroundings& surroundings);
  void check_speeds(double dt) const;

  std::unique_ptr<Model> model_;
  Loads loads_;
  Integrator integrator_ = Integrator::Symplectic;
  std::unique_ptr<Stepper> stepper_ = symplectic_euler();
  Executor executor_;
  double size_ = 0;          // m: the diagonal of the bounds at rest
  double initial_mass_ = 0;  // kg
  double time_ = 0;
  std::int64_t steps_ = 0;
};

}  // namespace cleave::tearing
