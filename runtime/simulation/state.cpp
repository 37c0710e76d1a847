#include "simulation/state.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "simulation/size_check.h"
#include "system/cancellation.h"

namespace cleave::simulation {
namespace {

/// Of a step: the rounding that the sum of a million steps may have.
constexpr double soft_time_tolerance = 1e-3;

}  // namespace

State::State(scene::Description description, Host host)
    : description_(std::move(description)),
      host_(with_size_checks(description_, std::move(host))),
      soft_(description_, host_),
      rigid_(description_, host_) {}

void State::apply_loads(const LoadObserver& observer) {
  const system::CancellationScope scope(host_.cancellation);
  rigid_.apply_loads(observer, host_.on_stage);
}

bool State::has_reached(double time) const {
  const double tolerance = soft_.is_empty() ? RigidBodies::time_tolerance : soft_time_tolerance;
  return time_ >= time - tolerance * time_step();
}

void State::step() {
  if (failure_) std::rethrow_exception(failure_);
  if (description_.duration == 0)
    throw InputError("a static scene (duration = 0) is solved as it is set up, and takes no step");

  const system::CancellationScope scope(host_.cancellation);
  try {
    system::throw_if_cancelled();
    step_every_body();
  } catch (...) {
    failure_ = std::current_exception();
    throw;
  }
}

/// Bodies that tear take short steps of one length. Rigid ones take longer ones, and so run a little ahead.
void State::step_every_body() {
  if (soft_.is_empty()) {
    time_ = rigid_.time();
    rigid_.step();
    time_ = rigid_.time();
    return;
  }

  soft_.step();
  time_ = soft_.time();
  while (!rigid_.is_empty() && !rigid_.has_reached(time_)) rigid_.step();
}

void State::advance_to(double time) {
  if (!std::isfinite(time)) throw InputError(fmt::format("a simulation cannot advance to {} s", time));
  if (time <= time_) return;

  if (!soft_.is_empty()) {
    while (!has_reached(time)) step();
    return;
  }
  while (!rigid_.has_reached(time)) step();
  look_back_to(time);
}

std::vector<Fragment> State::fragments() const {
  std::vector<Fragment> all = soft_.fragments();
  std::ranges::move(rigid_.fragments(time_), std::back_inserter(all));
  std::ranges::stable_sort(all, {}, &Fragment::body);
  return all;
}

}  // namespace cleave::simulation
