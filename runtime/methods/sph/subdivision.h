/// \file
/// Subdividing particles along a plane, by the rules of rules/sph.clv: Li et al. 2015, section 5.2.
///
/// A plane leaves a tetrahedron either three corners on one side and one on the other, or two on each. The paper calls
/// these cases 3-1 and 2-2. They give 14 and 20 particles.
#pragma once

#include <span>

#include "cleave/rules.h"

namespace cleave::sph {

/// Writes each vertex's `height` above a plane with this unit normal, in m. One that is on it counts as above.
void measure_heights(GMap& map, const Vec3& origin, const Vec3& normal);

/// Subdivides these particles, which have vertices on both sides, along the zero of `height`. All links stay.
/// Throws Cancelled, which leaves the work half done.
void subdivide(GMap& map, Rules& rules, std::span<const Dart> particles);

}  // namespace cleave::sph
