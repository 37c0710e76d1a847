#include "physics/collider.h"

#include <algorithm>

#include "math/vector.h"

namespace cleave::physics {

Gap gap_to(const Collider& collider, const Vec3& point, double time) {
  const Vec3 offset = point - (collider.position + time * collider.velocity);
  if (collider.shape == Collider::Shape::Plane) return {dot(offset, collider.size), collider.size};
  if (collider.shape == Collider::Shape::Sphere) return {norm(offset) - collider.size[0], normalized(offset)};

  // A box: how far the point is beyond each pair of faces.
  Vec3 outside{};
  Vec3 beyond{};
  for (std::size_t k = 0; k < 3; ++k) {
    beyond[k] = std::abs(offset[k]) - collider.size[k];
    outside[k] = std::copysign(std::max(beyond[k], 0.0), offset[k]);
  }
  if (norm(outside) > 0) return {norm(outside), normalized(outside)};

  // Inside it, the nearest face gives the normal.
  const std::size_t nearest = std::ranges::max_element(beyond) - beyond.begin();
  outside[nearest] = std::copysign(1.0, offset[nearest]);
  return {beyond[nearest], outside};
}

/// With v the velocity relative to a collider, n its normal and d the gap, the point may approach at d / dt at most.
/// The speed taken away is b = -d / dt - v . n. Coulomb friction then takes up to mu b from the sliding speed, where
/// mu is the coefficient of friction.
void meet_colliders(Vec3& velocity, const Vec3& point, const Surroundings& surroundings, double time, double dt) {
  for (const Collider& collider : surroundings.colliders) {
    const Gap gap = gap_to(collider, point, time);
    const Vec3 relative = velocity - collider.velocity;
    const double approach = dot(relative, gap.normal);
    const double blocked = -gap.distance / dt - approach;
    if (blocked <= 0) continue;

    const Vec3 sliding = relative - approach * gap.normal;
    const double friction_limit = surroundings.contact.friction * blocked;
    velocity += blocked * gap.normal - (norm(sliding) > friction_limit ? friction_limit / norm(sliding) : 1) * sliding;
  }
}

}  // namespace cleave::physics
