/// \file
/// Brittle fracture of anisotropic materials on particles: Li, Wang, Qin et al. 2015. docs/sph.md is its manual.
///
/// To read the method, start at piece.h, which takes an impact through these steps:
///   crack_plan.h  finds the stress near each contact (kernel.h, elasticity.h), and the cracks that it starts
///   crumbling.h   breaks the material at the contact into single particles
///   cracking.h    spreads each crack, and subdivides the particles in its way (subdivision.h)
///   boundary.h    gives each new piece its surface
#pragma once

#include "methods/sph/settings.h"
#include "physics/piece.h"

namespace cleave::sph {

/// One piece for each connected part of a map of tetrahedra. Throws InputError for a kernel or an initial crack that
/// cannot serve. This, and each piece's strike(), may throw Cancelled. A piece that has thrown keeps its surface and
/// its mass, but must not be struck again.
physics::Pieces make_pieces(physics::Blueprint blueprint, const Settings& settings);

}  // namespace cleave::sph
