/// \file
/// From the impulses of a rigid step to forces that last, after Hertz.
#pragma once

#include "mesh/triangle_tree.h"
#include "physics/piece.h"

namespace cleave::rigid {

/// One of two bodies that meet. Zeros stand for an immovable, rigid or flat one.
struct ContactBody {
  double inverse_mass = 0;  // 1/kg
  double compliance = 0;    // 1/Pa: (1 - nu^2) / E
  double curvature = 0;     // 1/m
};

struct Hertz {
  double duration = 0;  // s
  double radius = 0;    // m, of the contact at its widest
};
/// For an elastic impact at a positive speed, of bodies that are not both immovable, both rigid or both flat.
Hertz hertz_impact(const ContactBody& a, const ContactBody& b, double speed);

/// The mean curvature near a point, from how the surface falls away within `reach`. It is 0 in a hollow.
double curvature_near(const mesh::TriangleTree& surface, const Vec3& point, const Vec3& normal, double reach);

/// An impulse on a piece, in its rest frame.
struct Blow {
  std::size_t other = 0;  // what gave it
  Vec3 point{}, impulse{};
  Vec3 normal{};     // into the piece
  double speed = 0;  // m/s, of the approach
};

/// The blow with the greatest impulse among those that come faster than `resting_speed`; null if there is none.
const Blow* main_blow(const std::vector<Blow>& blows, double resting_speed);

/// The forces of a piece at rest, over a step of length dt.
physics::Impact resting_impact(const std::vector<Blow>& blows, double dt);
/// The forces of an impact, whose duration comes from the parties to its main blow.
physics::Impact sudden_impact(const std::vector<Blow>& blows, double resting_speed, const ContactBody& own,
                              const ContactBody& other);

double total_force(const physics::Impact& impact);

}  // namespace cleave::rigid
