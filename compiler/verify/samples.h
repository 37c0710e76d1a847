/// \file
/// The meshes that `verify` walks on when it is given none.
#pragma once

#include <string>
#include <vector>

#include "check/model.h"
#include "math/random.h"

namespace cleave::verify {

struct Sample {
  std::string name;
  GMap map;
};

/// Small, irregular, and away from the origin, so that no symmetry hides a wrong weight.
std::vector<Sample> built_in_samples(int dimension, math::Random& random);

/// Gives random values to the embeddings that the module expects a mesh to bring, and the map lacks.
void add_inputs(const check::Module& module, GMap& map, math::Random& random);

}  // namespace cleave::verify
