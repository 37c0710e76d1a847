/// \file
/// Brittle fracture of anisotropic materials on particles: Li, Wang, Qin et al. 2015.
#pragma once

#include "methods/sph/settings.h"
#include "physics/piece.h"

namespace cleave::sph {

/// One piece for each connected part of a map of tetrahedra. Throws InputError for a kernel that cannot serve.
physics::Pieces make_pieces(physics::Blueprint blueprint, const Settings& settings);

}  // namespace cleave::sph
