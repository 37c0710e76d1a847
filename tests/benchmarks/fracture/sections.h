/// \file
/// The benchmarks of brittle fracture. Each prints its figures.
#pragma once

#include <fmt/core.h>

#include "support/brittle.h"
#include "support/environment.h"

namespace cleave::test {

void measure_fem();
void measure_solvers();
void measure_sph();
void measure_bem();
void measure_fast_bem();
void measure_shot();
void measure_detail();

inline double seconds_of(const std::function<void()>& work) {
  system::Stopwatch stopwatch;
  work();
  return stopwatch.lap();
}

inline double best_of(int trials, const std::function<double()>& trial) {
  double best = trial();
  while (--trials > 0) best = std::min(best, trial());
  return best;
}

inline std::string listed(const system::Stages& stages, double factor = 1) {
  std::string text;
  for (const auto& [stage, seconds] : stages) text += fmt::format("  {} {:.3g}", stage, factor * seconds);
  return text;
}

/// Of concrete, at 8 m/s.
inline std::string dropped_mesh(const std::string& name, double scale, double ground, const std::string& more) {
  return fmt::format(
      "simulation = {{ duration = 0.2, ground = {} }}\n[[body]]\nmesh = '{}'\nscale = {}\n"
      "material = 'concrete'\nvelocity = [0, -8, 0]\n{}",
      ground, shared_file("meshes/" + name).value().string(), scale, more);
}

}  // namespace cleave::test
