#include "rigid/step_size.h"

namespace cleave::rigid {
namespace {

constexpr double deepest = 0.25;  // of the two thicknesses

/// When the boxes first overlap, if that is before `limit`.
std::optional<double> time_of_overlap(const Mover& a, const Mover& b, double limit) {
  double enter = 0;
  for (std::size_t k = 0; k < 3 && enter <= limit; ++k) {
    const double speed = a.velocity[k] - b.velocity[k];
    const double near = b.box.low[k] - a.box.high[k];
    const double far = b.box.high[k] - a.box.low[k];
    if (speed == 0 && (near > 0 || far < 0)) return std::nullopt;
    if (speed == 0) continue;
    enter = std::max(enter, std::min(near / speed, far / speed));
    limit = std::min(limit, std::max(near / speed, far / speed));
  }
  return enter <= limit ? std::optional(enter) : std::nullopt;
}

double step_towards_plane(const Mover& mover, const Mover& plane, double longest) {
  const double speed = dot(plane.velocity - mover.velocity, *plane.plane);
  if (speed <= 0) return longest;
  Vec3 lowest{};
  for (std::size_t k = 0; k < 3; ++k) lowest[k] = (*plane.plane)[k] > 0 ? mover.box.low[k] : mover.box.high[k];
  return std::min(longest,
                  (std::max(dot(lowest - plane.box.low, *plane.plane), 0.0) + deepest * mover.thickness) / speed);
}

}  // namespace

double safe_step(std::span<const Mover> movers, double longest) {
  for (const Mover& a : movers) {
    if (!a.is_large || a.plane) continue;
    for (const Mover& b : movers) {
      if (b.plane) longest = step_towards_plane(a, b, longest);
      const double speed = norm(a.velocity - b.velocity);
      const double depth = deepest * (a.thickness + b.thickness);
      if (b.plane || a.family == b.family || speed * longest <= depth) continue;
      if (const auto time = time_of_overlap(a, b, longest)) longest = std::min(longest, *time + depth / speed);
    }
  }
  return longest;
}

}  // namespace cleave::rigid
