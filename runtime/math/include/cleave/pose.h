#pragma once

#include "cleave/gmap.h"

namespace cleave {

/// A rigid motion, which takes a body's rest frame to the world: x = rotation * rest + translation.
struct Pose {
  Mat3 rotation{1, 0, 0, 0, 1, 0, 0, 0, 1};
  Vec3 translation{};  // m

  Vec3 operator()(const Vec3& rest) const {
    const Mat3& r = rotation;
    return {r[0] * rest[0] + r[1] * rest[1] + r[2] * rest[2] + translation[0],
            r[3] * rest[0] + r[4] * rest[1] + r[5] * rest[2] + translation[1],
            r[6] * rest[0] + r[7] * rest[1] + r[8] * rest[2] + translation[2]};
  }

  /// The inverse motion.
  Vec3 to_rest(const Vec3& world) const {
    const Mat3& r = rotation;
    const Vec3 offset{world[0] - translation[0], world[1] - translation[1], world[2] - translation[2]};
    return {r[0] * offset[0] + r[3] * offset[1] + r[6] * offset[2],
            r[1] * offset[0] + r[4] * offset[1] + r[7] * offset[2],
            r[2] * offset[0] + r[5] * offset[1] + r[8] * offset[2]};
  }
};

}  // namespace cleave
