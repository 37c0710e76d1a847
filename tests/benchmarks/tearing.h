#pragma once

#include <string>

#include "benchmarks/trial.h"

namespace cleave::test {

/// The cloth of Ben Salah et al., figure 14, with `side` patches each way. It is too strong to tear.
struct Cloth {
  int side = 10;
  std::string cells = "quads", integrator = "symplectic", criterion = "none";
  int threads = 1;
};

/// An operation is a step. With a criterion, that is asked after each.
Trial cleave_steps(const Cloth& cloth, int steps);
/// The same springs and symplectic Euler, as one would write them for quads alone.
Trial plain_steps(int side, int steps);
/// An operation is a vertex split, with the repair of the tables and of the derived values.
Trial cleave_tears(int side);

}  // namespace cleave::test
