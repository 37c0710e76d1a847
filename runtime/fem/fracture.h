/// \file
/// Brittle fracture on adaptive tetrahedra: Koschier, Lipponer and Bender 2014, section 3.
#pragma once

#include "fem/settings.h"
#include "rigid/piece.h"

namespace cleave::fem {

/// One piece for each connected part of a map of tetrahedra.
rigid::Pieces make_pieces(rigid::Blueprint blueprint, const Settings& settings);

}  // namespace cleave::fem
