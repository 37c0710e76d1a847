/// \file
/// Bodies from the text of a scene, stepped in this process.
#pragma once

#include <fmt/core.h>

#include <cmath>

#include "cleave/jit.h"
#include "cleave/kernels.h"
#include "math/vector.h"
#include "simulation/soft_bodies.h"

namespace cleave::test {

using tearing::SoftBody;

inline scene::Description scene_of(const std::string& text) {
  return scene::parse_description(text, "scene.toml", ".");
}

inline simulation::Host host_of(const scene::Description& scene, int threads = 1) {
  const auto load = [](const std::string& module, const MapShape& shape) { return cleave::compile(module, shape); };
  return simulation::full_host(scene, load, {.reading = {.warn = {}}, .threads = threads});
}

inline SoftBody body_of(const scene::Description& scene, int threads = 1) {
  return simulation::make_soft_body(scene.bodies[0], scene, host_of(scene, threads));
}

inline void run(SoftBody& body, const scene::Description& scene, const std::function<void()>& after_each_step = [] {}) {
  const int steps = static_cast<int>(std::ceil(scene.duration / scene.time_step.value_or(body.stable_step()) - 1e-9));
  for (int step = 0; step < steps; ++step) {
    body.step(scene.duration / steps, scene.surroundings);
    after_each_step();
  }
}

/// The sum over vertices of mass times a function of position and velocity.
template <class T>
T weighted(const SoftBody& body, const std::function<T(const Vec3&, const Vec3&)>& function) {
  const tearing::Model& model = body.model();
  T sum{};
  for (std::uint32_t i = 0; i < model.mass.values().size(); ++i) {
    if (model.mass.in_use(i))
      sum += model.mass.values()[i] * function(model.position.values()[i], model.velocity.values()[i]);
  }
  return sum;
}
inline double mass_of(const SoftBody& body) {
  return weighted<double>(body, [](const Vec3&, const Vec3&) { return 1.0; });
}
inline std::size_t pieces(const SoftBody& body) {
  return body.map().cells(Orbit::component(body.map().dimension())).size();
}

/// A name for a parameterised test.
inline std::string words_of(const std::string& text) {
  std::string name;
  for (const char c : text) {
    if (std::isalnum(c) != 0 || (!name.empty() && name.back() != '_')) name += std::isalnum(c) != 0 ? c : '_';
  }
  return name;
}

}  // namespace cleave::test
