#pragma once

#include <span>

#include "math/matrix.h"

namespace cleave::math {

/// Takes away what would accelerate these weighted points as one rigid body, which is the least change that leaves no
/// net force or torque. Returns the size of the change over that of the forces.
inline double balance(std::span<Vec3> forces, std::span<const Vec3> points, std::span<const double> weights) {
  double total = 0;
  Vec3 centre{};
  for (std::size_t k = 0; k < points.size(); ++k) {
    total += weights[k];
    centre += weights[k] * points[k];
  }
  centre = (1 / total) * centre;
  Vec3 force{};
  Vec3 torque{};
  Mat3 inertia{};
  double given = 0;
  for (std::size_t k = 0; k < points.size(); ++k) {
    const Vec3 arm = points[k] - centre;
    force += forces[k];
    torque += cross(arm, forces[k]);
    inertia += weights[k] * (dot(arm, arm) * identity - outer(arm, arm));
    given += norm(forces[k]);
  }
  const Vec3 turning = inverse(inertia) * torque;
  double taken = 0;
  for (std::size_t k = 0; k < points.size(); ++k) {
    const Vec3 change = weights[k] * ((1 / total) * force + cross(turning, points[k] - centre));
    forces[k] = forces[k] - change;
    taken += norm(change);
  }
  return given > 0 ? taken / given : 0;
}

}  // namespace cleave::math
