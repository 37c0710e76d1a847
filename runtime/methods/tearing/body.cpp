#include "methods/tearing/body.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "math/bounds.h"
#include "system/fork_join.h"

namespace cleave::tearing {
namespace {

/// A wave crosses a cell in about this many explicit steps, so a vertex has time to feel its neighbour's split.
constexpr std::int64_t steps_between_tears = 4;
constexpr double step_safety = 0.9;
constexpr double runge_kutta_radius = 2.6;  // of the half disc that its region of stability holds

}  // namespace

SoftBody::SoftBody(std::unique_ptr<Model> model) : model_(std::move(model)), size_(math::bounds(map()).diagonal()) {
  const Column<double>& mass = model_->mass;
  for (std::uint32_t i = 0; i < mass.values().size(); ++i) initial_mass_ += mass.in_use(i) ? mass.values()[i] : 0;
  set_threads(1);
}

void SoftBody::launch(const Pose& pose, const Vec3& velocity, const Vec3& spin) {
  const std::span<Vec3> x = model_->position.values();
  std::ranges::transform(x, x.begin(), pose);
  Vec3 centre{};
  for (std::uint32_t i = 0; i < x.size(); ++i)
    centre += (model_->mass.in_use(i) ? model_->mass.values()[i] / initial_mass_ : 0) * x[i];
  std::ranges::transform(x, model_->velocity.values().begin(),
                         [&](const Vec3& point) { return velocity + cross(spin, point - centre); });
}

void SoftBody::set_integrator(Integrator integrator) {
  constexpr std::array makers{symplectic_euler, runge_kutta, implicit_euler};
  integrator_ = integrator;
  stepper_ = makers[static_cast<std::size_t>(integrator)]();
}

void SoftBody::set_threads(int count) {
  const int most_threads = count > 0 ? count : std::numeric_limits<int>::max();
  executor_ = [most_threads](std::size_t tasks, const std::function<void(std::size_t)>& task) {
    system::fork_join(tasks, most_threads, task);
  };
  model_->set_executor(executor_);
}

/// For the fastest vibration, x'' + 2 zeta omega x' + omega^2 x = 0.
double SoftBody::stable_step() const {
  if (integrator_ == Integrator::Implicit) return std::numeric_limits<double>::infinity();
  const double omega = model_->highest_frequency();
  const double zeta = model_->viscosity() * omega / 2;
  if (integrator_ == Integrator::Symplectic) return step_safety * 2 * (std::sqrt(1 + zeta * zeta) - zeta) / omega;
  return step_safety * runge_kutta_radius / (omega * (zeta > 1 ? zeta + std::sqrt(zeta * zeta - 1) : 1));
}

void SoftBody::step(double dt, const physics::Surroundings& surroundings) {
  try {
    advance(dt, surroundings);
  } catch (const InputError& error) {
    throw Divergence(fmt::format("{}; that was at t = {:.4g} s", error.what(), time_));
  }
}

void SoftBody::advance(double dt, const physics::Surroundings& surroundings) {
  const std::vector<Held>& held = loads_.hold(*model_, time_, dt);
  const double speeds = stepper_->advance({*model_, loads_, surroundings, held, executor_, time_, dt});
  for (const Held& each : held) {
    model_->position.values()[each.vertex] = each.end;
    model_->velocity.values()[each.vertex] = each.velocity;
  }
  if (std::isnan(speeds) || speeds * dt * dt > size_ * size_) check_speeds(dt);
  time_ += dt;
  if (++steps_ % steps_between_tears == 0 || integrator_ == Integrator::Implicit) model_->tear();
}

/// An instability grows exponentially, so it passes this speed long before any number overflows.
void SoftBody::check_speeds(double dt) const {
  const auto v = model_->velocity.values();
  const double limit = (integrator_ == Integrator::Implicit ? 1e3 : 1) * size_ / dt;
  for (std::uint32_t i = 0; i < v.size(); ++i) {
    if (!model_->velocity.in_use(i) || norm(v[i]) <= limit) continue;
    const std::string cause =
        dt > stable_step() ? fmt::format("the time step of {:.3g} s is above the stable {:.3g} s", dt, stable_step())
                           : "a load or a speed is far beyond what the material can follow";
    throw Divergence(
        fmt::format("diverged at t = {:.4g} s (step {}): the vertex from ({:.4g}) moved further than the body's size "
                    "in one step, because {}",
                    time_, steps_ + 1, fmt::join(map().column<Vec3>("rest_position").values()[i], ", "), cause));
  }
}

}  // namespace cleave::tearing
