/// \file
/// What acts on a body from outside.
#pragma once

#include <vector>

#include "cleave/gmap.h"

namespace cleave::tearing {

/// A rigid shape that moves at a steady velocity, and that no vertex enters.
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
  double friction = 0.5;  // Coulomb's coefficient on them
  double drag = 0;        // 1/s: the rate at which still air takes velocity away
};

enum class LoadKind { Displacement, Velocity, Traction };

struct Load {
  LoadKind kind = LoadKind::Displacement;
  Vec3 value{};     // m, m/s or Pa
  double ramp = 0;  // s: the value rises smoothly from zero over this time
};

/// Where a load acts. It is given by darts, so it stays with the right cells when a vertex splits.
struct LoadPoint {
  Dart dart;
  double area = 0;  // m^2: this dart's part of the surface under a traction
};

}  // namespace cleave::tearing
