#include "rigid/step_size.h"

namespace cleave::rigid {
namespace {

/// How deep two bodies may get into each other in one step, as a share of the sum of their thicknesses. A plate's
/// volume over its area is half of its true thickness, so this stops well short of its middle.
constexpr double penetration_share = 0.25;

/// When the boxes first overlap, if that is within `limit` seconds. This is the slab test: along each axis they overlap
/// for an interval of time, and they meet where the three intervals do.
std::optional<double> time_of_overlap(const MovingBox& a, const MovingBox& b, double limit) {
  double enter = 0;
  double leave = limit;
  for (std::size_t axis = 0; axis < 3 && enter <= leave; ++axis) {
    // They overlap along this axis while a has moved by between `near` and `far`, relative to b.
    const double speed = a.velocity[axis] - b.velocity[axis];
    const double near = b.box.low[axis] - a.box.high[axis];
    const double far = b.box.high[axis] - a.box.low[axis];
    if (speed == 0) {
      if (near > 0 || far < 0) return std::nullopt;
      continue;
    }

    enter = std::max(enter, std::min(near / speed, far / speed));
    leave = std::min(leave, std::max(near / speed, far / speed));
  }
  return enter <= leave ? std::optional(enter) : std::nullopt;
}

double step_towards_box(const MovingBox& a, const MovingBox& b, double longest) {
  const double speed = norm(a.velocity - b.velocity);
  const double allowed_depth = penetration_share * (a.thickness + b.thickness);
  if (speed * longest <= allowed_depth) return longest;

  const std::optional<double> meeting = time_of_overlap(a, b, longest);
  return meeting ? std::min(longest, *meeting + allowed_depth / speed) : longest;
}

double step_towards_plane(const MovingBox& body, const MovingBox& half_space, double longest) {
  const Vec3& normal = *half_space.plane;
  const double speed = dot(half_space.velocity - body.velocity, normal);
  if (speed <= 0) return longest;

  Vec3 lowest_corner{};
  for (std::size_t k = 0; k < 3; ++k) lowest_corner[k] = normal[k] > 0 ? body.box.low[k] : body.box.high[k];
  const double gap = std::max(dot(lowest_corner - half_space.box.low, normal), 0.0);
  return std::min(longest, (gap + penetration_share * body.thickness) / speed);
}

}  // namespace

double safe_step(std::span<const MovingBox> bodies, double longest) {
  double step = longest;
  for (const MovingBox& large : bodies) {
    if (!large.is_large || large.plane) continue;
    for (const MovingBox& other : bodies) {
      if (other.plane) {
        step = step_towards_plane(large, other, step);
      } else if (other.parent_body != large.parent_body) {
        step = step_towards_box(large, other, step);
      }
    }
  }
  return step;
}

}  // namespace cleave::rigid
