/// \file
/// From a blueprint to the model and the first cracks, with everything that can be refused before the work starts.
#pragma once

#include "methods/bem/model.h"

namespace cleave::bem {

struct Setup {
  std::shared_ptr<const Model> model;
  std::vector<Surface> cracks;
};

/// Throws InputError, with a value that would do.
Setup set_up(const physics::Blueprint& blueprint, const Settings& settings);

}  // namespace cleave::bem
