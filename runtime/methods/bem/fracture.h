/// \file
/// Brittle fracture with boundary elements: Hahn 2017, chapters 4 to 7.
#pragma once

#include "methods/bem/settings.h"
#include "physics/piece.h"

namespace cleave::bem {

/// One piece for each solid within the map's triangles. These are wound outwards, have a `tag`, and cross nothing
/// unless they are a crack. Throws InputError.
physics::Pieces make_pieces(const physics::Blueprint& blueprint, const Settings& settings);

}  // namespace cleave::bem
