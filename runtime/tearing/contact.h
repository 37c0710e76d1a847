/// \file
/// Vertices against colliders.
#pragma once

#include "tearing/conditions.h"

namespace cleave::tearing {

struct Gap {
  double distance = 0;  // m; negative inside
  Vec3 normal{};        // outwards
};
Gap gap_to(const Collider& collider, const Vec3& point, double time);

/// An inelastic contact: each collider takes away the velocity that would enter it, and friction some of the rest.
void meet_colliders(Vec3& velocity, const Vec3& point, const Surroundings& surroundings, double time, double dt);

}  // namespace cleave::tearing
