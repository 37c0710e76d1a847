/// \file
/// What a piece of particles shows to the outside.
#pragma once

#include "rigid/piece.h"
#include "sph/particles.h"

namespace cleave::sph {

/// Its free faces, as a closed manifold. Those off the body's `skin` are cracks; with none, all are outer faces.
geometry::Surface boundary_of(const GMap& map, const geometry::TriangleTree* skin);

/// Li 2015, section 5.3: each ball stands for up to `sampling` neighbouring particles that have a free face.
std::vector<rigid::Ball> boundary_particles(const GMap& map, int sampling);

}  // namespace cleave::sph
