/// \file
/// Where cracks start (Hahn 2017, section 4.4).
#pragma once

#include "methods/bem/specimen.h"

namespace cleave::bem {

struct Seeds {
  std::vector<physics::Disc> discs;
  double utilisation = 0;  // the highest stress over the strength, away from every front
};

/// Up to `most` small discs, at the elements whose principal stress is furthest beyond the strength, in tension or
/// compression. Those elements are then spent. With `can_branch`, the cracks' elements count too.
Seeds find_seeds(Specimen& specimen, const Equilibrium& state, const FineBody& body, const Model& model,
                 std::size_t most, bool can_branch);

}  // namespace cleave::bem
