/// \file
/// The explicit steppers. stepper.h defines the symbols, and h is the length of the step.
#include <algorithm>
#include <array>
#include <numeric>

#include "math/vector.h"
#include "methods/tearing/stepper.h"
#include "physics/collider.h"

namespace cleave::tearing {
namespace {

/// v_new = (v + h (f / m + g)) / (1 + h c), and then x_new = x + h v_new. The drag is implicit, so that it never limits
/// the step.
class SymplecticEuler : public Stepper {
 public:
  double advance(const Step& step) override {
    step.model.add_forces();
    step.loads.add_tractions(step.model, step.time);

    const std::size_t count = step.model.position.values().size();
    if (count < fewest_vertices_for_threads) return move_vertices(step, 0, count);

    std::array<double, ranges> squared_speeds{};
    step.executor(ranges, [&](std::size_t k) {
      squared_speeds[k] = move_vertices(step, count * k / ranges, count * (k + 1) / ranges);
    });
    return std::accumulate(squared_speeds.begin(), squared_speeds.end(), 0.0);
  }

 private:
  /// With fewer, waking the threads takes longer than the work.
  static constexpr std::size_t fewest_vertices_for_threads = 8192;
  /// The vertices are split into this many ranges on any number of threads, so that the sum is always the same.
  static constexpr std::size_t ranges = 8;

  /// Those from `first` up to `end`. Returns the sum of their squared speeds.
  static double move_vertices(const Step& step, std::uint32_t first, std::uint32_t end) {
    // These are local copies, so that the compiler need not read them again after each store.
    const Column<Vec3> position = step.model.position;
    const auto x = position.values();
    const auto v = step.model.velocity.values();
    const auto f = step.model.force.values();
    const auto inverse_mass = step.model.inverse_mass.values();
    const double dt = step.dt;
    const double drag_factor = 1 / (1 + step.surroundings.drag * dt);
    const Vec3 gravity = step.surroundings.gravity;
    const bool has_colliders = !step.surroundings.colliders.empty();

    double squared_speeds = 0;
    for (std::uint32_t i = first; i < end; ++i) {
      if (!position.in_use(i)) continue;
      Vec3 velocity = drag_factor * (v[i] + dt * (inverse_mass[i] * f[i] + gravity));

      // The colliders work on v[i], so that `velocity` can stay in registers.
      if (has_colliders) [[unlikely]] {
        v[i] = velocity;
        physics::meet_colliders(v[i], x[i], step.surroundings, step.time, dt);
        velocity = v[i];
      }

      squared_speeds += dot(velocity, velocity);
      v[i] = velocity;
      x[i] += dt * velocity;
      f[i] = {};
    }
    return squared_speeds;
  }
};

/// For the state y = (x, v) with the slope y' = k(t, y),
///   k1 = k(t, y),  k2 = k(t + h/2, y + h k1 / 2),  k3 = k(t + h/2, y + h k2 / 2),  k4 = k(t + h, y + h k3),
///   y_new = y + h (k1 / 6 + k2 / 3 + k3 / 3 + k4 / 6).
class RungeKutta : public Stepper {
 public:
  double advance(const Step& step) override {
    start(step);
    take_stage(step, {.time = 0, .weight = 1.0 / 6, .next_time = 0.5});
    take_stage(step, {.time = 0.5, .weight = 1.0 / 3, .next_time = 0.5});
    take_stage(step, {.time = 0.5, .weight = 1.0 / 3, .next_time = 1});
    take_stage(step, {.time = 1, .weight = 1.0 / 6, .next_time = 1});
    return finish(step);
  }

 private:
  /// Its times are shares of the step.
  struct Stage {
    double time;       // at which it takes the slopes
    double weight;     // of those in the mean
    double next_time;  // to which it follows them from the step's start
  };

  struct VertexState {
    Vec3 position, velocity;                // at the step's start
    Vec3 mean_velocity, mean_acceleration;  // the weighted sums of the slopes so far
    bool is_free;
  };

  /// A held vertex moves steadily through all the stages.
  void start(const Step& step) {
    const auto x = step.model.position.values();
    const auto v = step.model.velocity.values();
    for (const Held& held : step.held) v[held.vertex] = held.velocity;

    states_.resize(x.size());
    for (std::size_t i = 0; i < x.size(); ++i) states_[i] = {.position = x[i], .velocity = v[i], .is_free = true};
    for (const Held& held : step.held) states_[held.vertex].is_free = false;
  }

  /// The rules read the model's columns, so those hold each stage's trial state.
  void take_stage(const Step& step, const Stage stage) {
    step.model.add_forces();
    step.loads.add_tractions(step.model, step.time + stage.time * step.dt);

    const auto x = step.model.position.values();
    const auto v = step.model.velocity.values();
    const auto f = step.model.force.values();
    const auto inverse_mass = step.model.inverse_mass.values();
    const physics::Surroundings& surroundings = step.surroundings;

    for (std::uint32_t i = 0; i < x.size(); ++i) {
      if (!step.model.position.in_use(i)) continue;
      VertexState& state = states_[i];
      const Vec3 acceleration =
          state.is_free ? inverse_mass[i] * f[i] + surroundings.gravity - surroundings.drag * v[i] : Vec3{};
      state.mean_velocity += stage.weight * v[i];
      state.mean_acceleration += stage.weight * acceleration;

      x[i] = state.position + stage.next_time * step.dt * v[i];
      v[i] = state.velocity + stage.next_time * step.dt * acceleration;
      f[i] = {};
    }
  }

  double finish(const Step& step) const {
    const auto x = step.model.position.values();
    const auto v = step.model.velocity.values();

    double squared_speeds = 0;
    for (std::uint32_t i = 0; i < x.size(); ++i) {
      if (!step.model.position.in_use(i)) continue;
      const VertexState& state = states_[i];

      // The colliders act once, on the mean velocity. What they change there, they change in the final one too.
      Vec3 allowed_velocity = state.mean_velocity;
      if (!step.surroundings.colliders.empty())
        physics::meet_colliders(allowed_velocity, state.position, step.surroundings, step.time, step.dt);

      x[i] = state.position + step.dt * allowed_velocity;
      v[i] = state.velocity + step.dt * state.mean_acceleration + (allowed_velocity - state.mean_velocity);
      squared_speeds += dot(v[i], v[i]);
    }
    return squared_speeds;
  }

  std::vector<VertexState> states_;
};

}  // namespace

std::unique_ptr<Stepper> symplectic_euler() { return std::make_unique<SymplecticEuler>(); }
std::unique_ptr<Stepper> runge_kutta() { return std::make_unique<RungeKutta>(); }

}  // namespace cleave::tearing
