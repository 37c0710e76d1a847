#include "rigid/fragment.h"

namespace cleave::rigid {

Pose Fragment::pose_at(double share) const {
  if (share >= 1) return after.pose;

  // The quaternions are blended linearly. Both q and -q are the same rotation, and the nearer turns the short way.
  const math::Quaternion from = math::to_quaternion(before.pose.rotation);
  const math::Quaternion to = math::to_quaternion(after.pose.rotation);
  const double sign = std::copysign(1.0, from[0] * to[0] + from[1] * to[1] + from[2] * to[2] + from[3] * to[3]);
  math::Quaternion blend{};
  for (std::size_t k = 0; k < 4; ++k) blend[k] = (1 - share) * from[k] + share * sign * to[k];
  const Mat3 rotation = math::to_rotation(blend);

  // It is the centre of mass that moves in a straight line, and not the origin of the rest frame.
  const Vec3 rest_centre = piece->mass().centre();
  const Vec3 centre = (1 - share) * before.pose(rest_centre) + share * after.pose(rest_centre);
  return {rotation, centre - rotation * rest_centre};
}

Vec3 velocity_at(const Motion& motion, const Vec3& rest_centre, const Vec3& point) {
  return motion.velocity + cross(motion.spin, point - motion.pose(rest_centre));
}

}  // namespace cleave::rigid
