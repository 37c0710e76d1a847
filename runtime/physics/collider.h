/// \file
/// What acts on every body from outside: gravity, air, and obstacles.
#pragma once

#include <vector>

#include "cleave/gmap.h"

namespace cleave::physics {

/// How a surface behaves in contact. Two bodies take the geometric mean of each coefficient.
struct ContactMaterial {
  double friction = 0.5;     // Coulomb's coefficient
  double restitution = 0.2;  // the speed of parting over that of approach
};

/// A rigid shape that moves at a steady velocity, whatever touches it.
struct Collider {
  enum class Shape { Plane, Sphere, Box };
  Shape shape = Shape::Plane;
  Vec3 size{0, 1, 0};  // a plane's unit normal, a sphere's radius first, or a box's half sides
  Vec3 position{};     // m, at the start
  Vec3 velocity{};     // m/s
};

struct Surroundings {
  Vec3 gravity{0, -9.81, 0};  // m/s^2
  std::vector<Collider> colliders;
  ContactMaterial contact;  // of the colliders, and of each body that has none of its own
  double drag = 0;          // 1/s: the rate at which still air takes velocity away
};

struct Gap {
  double distance = 0;  // m; negative inside
  Vec3 normal{};        // outwards
};
Gap gap_to(const Collider& collider, const Vec3& point, double time);

/// An inelastic contact of one point in a step: each collider takes away the velocity that would enter it, and friction
/// some of the rest.
void meet_colliders(Vec3& velocity, const Vec3& point, const Surroundings& surroundings, double time, double dt);

}  // namespace cleave::physics
