#include "mesh/overlap.h"

namespace cleave::mesh {
namespace {

/// Tries the corners, a point under each face, and a point past where each edge enters the other solid.
bool reaches_into(const Surface& surface, const TriangleTree& solid, double tolerance) {
  const auto is_deep = [&](const Vec3& point) { return solid.contains(point) && !solid.nearest(point, tolerance); };
  if (std::ranges::any_of(surface.points, is_deep)) return true;

  // The probes go two and three tolerances deep, so that they clear the skin in which is_deep() says no.
  for (std::size_t k = 0; k < surface.size(); ++k) {
    const Corners corners = surface.corners(k);
    if (is_deep(centroid(corners) - 2 * tolerance * normalized(area_vector(corners)))) return true;
    for (std::size_t i = 0; i < 3; ++i) {
      const Vec3 edge = corners[(i + 1) % 3] - corners[i];
      const auto hit = solid.first_hit(corners[i], corners[i] + edge);
      if (hit && hit->distance + 3 * tolerance < norm(edge) && is_deep(hit->point + 3 * tolerance * normalized(edge)))
        return true;
    }
  }
  return false;
}

}  // namespace

bool overlap(const TriangleTree& a, const TriangleTree& b, double tolerance) {
  if (!math::bounds(a.surface().points).overlaps(math::bounds(b.surface().points))) return false;
  return reaches_into(a.surface(), b, tolerance) || reaches_into(b.surface(), a, tolerance);
}

}  // namespace cleave::mesh
