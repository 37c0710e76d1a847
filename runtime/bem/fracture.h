/// \file
/// Brittle fracture with boundary elements: Hahn 2017, chapters 4 to 7.
#pragma once

#include "bem/settings.h"
#include "rigid/piece.h"

namespace cleave::bem {

/// One piece for each solid within the map's triangles. These are wound outwards, have a `tag`, and cross nothing
/// unless they are a crack. Throws InputError.
rigid::Pieces make_pieces(const rigid::Blueprint& blueprint, const Settings& settings);

}  // namespace cleave::bem
