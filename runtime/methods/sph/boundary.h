/// \file
/// What a piece of particles shows to the outside.
#pragma once

#include "methods/sph/particles.h"
#include "physics/piece.h"

namespace cleave::sph {

/// Its free faces, as a closed manifold. Those off the body's `skin` are cracks; with none, all are outer faces.
Surface boundary_of(const GMap& map, const mesh::TriangleTree* skin);

/// Li 2015, section 5.3: each ball stands for up to `sampling` neighbouring particles that have a free face.
std::vector<physics::Ball> boundary_particles(const GMap& map, int sampling);

}  // namespace cleave::sph
