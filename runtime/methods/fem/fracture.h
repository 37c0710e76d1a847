/// \file
/// Brittle fracture on adaptive tetrahedra: Koschier, Lipponer and Bender 2014, section 3.
#pragma once

#include "methods/fem/settings.h"
#include "physics/piece.h"

namespace cleave::fem {

/// One piece for each connected part of a map of tetrahedra.
physics::Pieces make_pieces(physics::Blueprint blueprint, const Settings& settings);

}  // namespace cleave::fem
