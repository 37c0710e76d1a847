/// \file
/// A piece's boundary elements as a mesh with fields, for the user to look at.
#pragma once

#include "methods/bem/coarse_body.h"

namespace cleave::bem {

/// The outer triangles and the sheets of the cracks, with the field `crack`: 0 on the former and 1 on the latter. A
/// solution, unless it is null, adds three more:
///   displacement   m, at each point; on a sheet it is the opening
///   intensity      Pa m^0.5, at each active node of a front: K_I, K_II and K_III
///   stress         Pa, on each outer triangle: the largest principal stress
mesh::CellList coarse_frame(const CoarseBody& coarse, const Equilibrium* state, const physics::Material& material);

}  // namespace cleave::bem
