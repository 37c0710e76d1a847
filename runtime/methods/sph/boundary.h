/// \file
/// What a piece of particles shows to the outside: its surface, and the balls with which it may collide.
#pragma once

#include "methods/sph/particles.h"
#include "physics/piece.h"

namespace cleave::sph {

/// The free faces of a map, as a closed manifold. Those that do not lie on the body's `skin` are labelled as cracks, or
/// as slits where both sides of the crack are in this piece. With no skin, all are outer faces.
Surface boundary_of(const GMap& map, const mesh::TriangleTree* skin);

/// The boundary particles of Li et al. 2015, section 5.3. Each ball stands for up to `sampling` neighbouring particles
/// that have a free face, and has their volume and centroid.
std::vector<physics::Ball> boundary_particles(const GMap& map, int sampling);

}  // namespace cleave::sph
