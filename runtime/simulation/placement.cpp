#include "simulation/placement.h"

#include <fmt/core.h>

#include <algorithm>

#include "math/bounds.h"

namespace cleave::simulation {
namespace {

/// Of its size. A body that tears is pushed out of a collider within one step, so only rounding is allowed.
constexpr double soft_overlap_tolerance = 1e-9;

}  // namespace

void require_outside(const scene::Description& scene, const scene::Body& body, std::span<const Vec3> points) {
  const double share = body.is_soft() ? soft_overlap_tolerance : overlap_tolerance;
  const double tolerance = share * math::bounds(points).diagonal();

  const std::vector<physics::Collider>& colliders = scene.surroundings.colliders;
  for (std::size_t k = 0; k < colliders.size(); ++k) {
    double depth = 0;
    for (const Vec3& point : points) depth = std::max(depth, -gap_to(colliders[k], point, 0).distance);
    if (depth <= tolerance) continue;

    const bool is_ground = scene.has_ground && k + 1 == colliders.size();
    const std::string where =
        is_ground ? "below the ground; raise its position" : fmt::format("inside collider {}; move one of them", k + 1);
    throw InputError(fmt::format("{}: error: body '{}' starts {:.6g} m {}", body.place, body.name, depth, where));
  }
}

}  // namespace cleave::simulation
