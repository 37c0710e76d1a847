/// \file
/// Where cracks start (Hahn 2017, section 4.4).
#pragma once

#include "methods/bem/coarse_body.h"

namespace cleave::bem {

/// A seed is the small disc as which a crack starts.
struct Seeds {
  std::vector<physics::Disc> discs;
  double utilisation = 0;  // the highest ratio of stress to strength on any triangle that could start a crack
};

/// Rankine's criterion: up to `limit` seeds, under the triangles whose principal stress is furthest beyond the
/// strength, in tension or in compression. Each lies across that stress. A triangle is passed over if it is near a
/// front or another seed, or has been used before, and those that are used now are marked in `coarse`. With
/// `can_branch`, the triangles of cracks count too.
Seeds find_seeds(CoarseBody& coarse, const Equilibrium& state, const FineBody& fine, const Model& model,
                 std::size_t limit, bool can_branch);

}  // namespace cleave::bem
