#include <algorithm>
#include <array>
#include <numeric>

#include "math/vector.h"
#include "methods/tearing/stepper.h"
#include "physics/collider.h"

namespace cleave::tearing {
namespace {

class SymplecticEuler : public Stepper {
 public:
  double advance(const Step& step) override {
    step.model.add_forces();
    step.loads.add_tractions(step.model, step.time);
    const std::size_t count = step.model.position.values().size();
    if (count < least_for_threads) return move(step, 0, count);
    std::array<double, 8> speeds{};
    step.executor(speeds.size(), [&](std::size_t k) {
      speeds[k] = move(step, count * k / speeds.size(), count * (k + 1) / speeds.size());
    });
    return std::accumulate(speeds.begin(), speeds.end(), 0.0);
  }

 private:
  static constexpr std::size_t least_for_threads = 8192;

  static double move(const Step& step, std::uint32_t first, std::uint32_t end) {
    const Column<Vec3> position = step.model.position;
    const auto x = position.values();
    const auto v = step.model.velocity.values();
    const auto f = step.model.force.values();
    const auto w = step.model.inverse_mass.values();
    const double dt = step.dt;
    const double kept = 1 / (1 + step.surroundings.drag * dt);
    const Vec3 gravity = step.surroundings.gravity;
    const bool collides = !step.surroundings.colliders.empty();
    double speeds = 0;
    for (std::uint32_t i = first; i < end; ++i) {
      if (!position.in_use(i)) continue;
      Vec3 velocity = kept * (v[i] + dt * (w[i] * f[i] + gravity));
      if (collides) [[unlikely]] {
        v[i] = velocity;
        physics::meet_colliders(v[i], x[i], step.surroundings, step.time, dt);
        velocity = v[i];
      }
      speeds += dot(velocity, velocity);
      v[i] = velocity;
      x[i] += dt * velocity;
      f[i] = {};
    }
    return speeds;
  }
};

class RungeKutta : public Stepper {
 public:
  double advance(const Step& step) override {
    const auto x = step.model.position.values();
    const auto v = step.model.velocity.values();
    for (const Held& held : step.held) v[held.vertex] = held.velocity;
    states_.resize(x.size());
    for (std::size_t i = 0; i < x.size(); ++i) states_[i] = {x[i], v[i], {}, {}, true};
    for (const Held& held : step.held) states_[held.vertex].is_free = false;
    stage(step, 0, 1.0 / 6, 0.5);
    stage(step, 0.5, 1.0 / 3, 0.5);
    stage(step, 0.5, 1.0 / 3, 1);
    stage(step, 1, 1.0 / 6, 1);
    double speeds = 0;
    for (std::uint32_t i = 0; i < x.size(); ++i) {
      if (!step.model.position.in_use(i)) continue;
      const State& state = states_[i];
      Vec3 travel = state.mean_velocity;
      if (!step.surroundings.colliders.empty())
        physics::meet_colliders(travel, state.position, step.surroundings, step.time, step.dt);
      x[i] = state.position + step.dt * travel;
      v[i] = state.velocity + step.dt * state.mean_acceleration + (travel - state.mean_velocity);
      speeds += dot(v[i], v[i]);
    }
    return speeds;
  }

 private:
  struct State {
    Vec3 position, velocity;  // at the step's start
    Vec3 mean_velocity, mean_acceleration;
    bool is_free;
  };

  /// Takes the slopes at the share `now` of the step, and goes with them to the share `next`.
  void stage(const Step& step, double now, double weight, double next) {
    step.model.add_forces();
    step.loads.add_tractions(step.model, step.time + now * step.dt);
    const auto x = step.model.position.values();
    const auto v = step.model.velocity.values();
    const auto f = step.model.force.values();
    const auto w = step.model.inverse_mass.values();
    for (std::uint32_t i = 0; i < x.size(); ++i) {
      if (!step.model.position.in_use(i)) continue;
      State& state = states_[i];
      const Vec3 acceleration =
          state.is_free ? w[i] * f[i] + step.surroundings.gravity - step.surroundings.drag * v[i] : Vec3{};
      state.mean_velocity += weight * v[i];
      state.mean_acceleration += weight * acceleration;
      x[i] = state.position + next * step.dt * v[i];
      v[i] = state.velocity + next * step.dt * acceleration;
      f[i] = {};
    }
  }

  std::vector<State> states_;
};

}  // namespace

std::unique_ptr<Stepper> symplectic_euler() { return std::make_unique<SymplecticEuler>(); }
std::unique_ptr<Stepper> runge_kutta() { return std::make_unique<RungeKutta>(); }

}  // namespace cleave::tearing
