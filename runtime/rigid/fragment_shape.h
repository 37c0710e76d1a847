/// \file
/// How a fragment collides. The smaller it is beside its parent body, the cheaper its shape and the less it meets.
#pragma once

#include "rigid/fragment.h"

namespace cleave::rigid {

// The size classes, as shares of the parent body's volume. The first two are those of Hahn 2017, section 7.3, and the
// others were chosen by trial.
inline constexpr double large_share = 0.02;         // a larger fragment is kept from tunnelling
inline constexpr double single_hull_share = 0.005;  // one that is no larger collides as one convex hull
inline constexpr double debris_share = 1e-3;        // a smaller one is CollisionLayer::Debris
inline constexpr double dust_share = 2e-5;          // a smaller one is CollisionLayer::Dust

CollisionShape collision_shape(const physics::Piece& piece, const ParentBody& body);
CollisionLayer collision_layer(const physics::Piece& piece, const ParentBody& body);

}  // namespace cleave::rigid
