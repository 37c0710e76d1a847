/// \file
/// The surfaces of balls, colliders and the ground.
#pragma once

#include "io/animation.h"
#include "scene/scene.h"

namespace cleave::scene {

/// It collides as a true sphere.
std::unique_ptr<rigid::Piece> make_ball(double radius, double density);

/// About the collider's position. A plane has no triangles.
std::unique_ptr<rigid::Piece> make_obstacle(const tearing::Collider& collider);

/// The colliders, for an animation that has its bodies. Of planes, only the ground is shown.
std::vector<io::Actor> scenery_of(const Scene& scene, const io::Animation& animation);

}  // namespace cleave::scene
