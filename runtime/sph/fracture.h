/// \file
/// Brittle fracture of anisotropic materials on particles: Li, Wang, Qin et al. 2015.
#pragma once

#include "rigid/piece.h"
#include "sph/settings.h"

namespace cleave::sph {

/// One piece for each connected part of a map of tetrahedra. Throws InputError for a kernel that cannot serve.
rigid::Pieces make_pieces(rigid::Blueprint blueprint, const Settings& settings);

}  // namespace cleave::sph
