/// \file
/// The surfaces of balls, colliders and the ground.
#pragma once

#include "physics/collider.h"
#include "physics/piece.h"

namespace cleave::simulation {

/// About the origin, with its points on the true sphere.
Surface sphere_surface(double radius);

/// It collides as a true sphere.
std::unique_ptr<physics::Piece> make_ball(double radius, double density);

/// About the collider's position. A plane has no triangles.
std::unique_ptr<physics::Piece> make_obstacle(const physics::Collider& collider);

}  // namespace cleave::simulation
