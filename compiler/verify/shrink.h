/// \file
/// Cutting maps down, with the rules of the standard module `cells`.
#pragma once

#include <cstddef>

#include "verify/trial.h"

namespace cleave::verify {

/// The cells nearest to a dart, by links, and no free slots.
GMap patch_around(GMap map, Dart centre, std::size_t cells);

struct Failure {
  GMap map;  // numbered as it will be when saved and loaded
  Step step;
  Outcome outcome;
};

/// Removes cells for as long as the step still fails.
Failure shrink(const Bench& bench, Failure failure);

}  // namespace cleave::verify
