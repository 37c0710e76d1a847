/// \file
/// From the impulses of a rigid step to the forces that a fracture method needs.
///
/// A contact that approaches faster than some `resting_speed` is a *collision*, whose force lasts for Hertz's short
/// time. Any other is a *resting* contact, whose force lasts for the whole step.
#pragma once

#include "physics/piece.h"
#include "rigid/hertz.h"

namespace cleave::rigid {

/// An impulse on a piece, in its rest frame.
struct ContactImpulse {
  std::size_t other = 0;  // the number of the fragment that gave it
  Vec3 point{};           // m
  Vec3 impulse{};         // N s
  Vec3 normal{};          // of unit length, into the piece
  double speed = 0;       // m/s, of the approach along the normal when the step began
};

/// The collision with the greatest impulse, or null if every contact is a resting one.
const ContactImpulse* strongest_collision(const std::vector<ContactImpulse>& contacts, double resting_speed);

/// The forces on a piece that has only resting contacts, in a step of `dt` seconds.
physics::Impact resting_impact(const std::vector<ContactImpulse>& contacts, double dt);

/// The forces on a piece that has at least one collision. They all last as long as the strongest, which is between the
/// piece, `own`, and `other`.
physics::Impact collision_impact(const std::vector<ContactImpulse>& contacts, double resting_speed,
                                 const ContactBody& own, const ContactBody& other);

/// In N: the sum of the forces' magnitudes.
double total_force(const physics::Impact& impact);

}  // namespace cleave::rigid
