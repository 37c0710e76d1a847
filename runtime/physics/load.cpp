#include "physics/load.h"

#include <algorithm>

#include "math/vector.h"

namespace cleave::physics {
namespace {

constexpr Orbit edge_side = Orbit::of({0});
constexpr Orbit face_side = Orbit::of({0, 1});

/// An edge's length, or a face's area.
double size_of(const GMap& map, Dart first, Orbit type) {
  const Column<const Vec3> position = map.column<Vec3>("position");
  if (type == edge_side) return norm(position[map.alpha(0, first)] - position[first]);

  const auto next = [&](Dart dart) { return map.alpha(1, map.alpha(0, dart)); };
  Vec3 twice_area{};
  for (Dart dart = next(first); dart != first; dart = next(dart))
    twice_area += cross(position[dart] - position[first], position[map.alpha(0, dart)] - position[first]);
  return norm(twice_area) / 2;
}

/// Shares the size of each edge or face that is wholly inside among its darts.
std::vector<LoadPoint> spread(const GMap& map, const std::vector<bool>& inside, Orbit type, bool outer_only,
                              double factor) {
  std::vector<LoadPoint> points;
  for (const Dart first : map.cells(type)) {
    if (!inside[first.index]) continue;
    if (outer_only && !map.is_free(map.dimension(), first)) continue;
    const std::vector<Dart> darts = map.orbit(first, type);
    if (!std::ranges::all_of(darts, [&](Dart dart) { return inside[dart.index]; })) continue;

    const double share = factor * size_of(map, first, type) / static_cast<double>(darts.size());
    for (const Dart dart : darts) points.push_back({dart, share});
  }
  return points;
}

}  // namespace

Load placed_on(const GMap& map, Load load, double thickness) {
  const std::vector<bool> inside = darts_in(map, load.region);
  const bool is_solid = map.dimension() == 3;

  if (load.is_traction()) {
    load.points = spread(map, inside, face_side, is_solid, 1);
    if (load.points.empty() && !is_solid) load.points = spread(map, inside, edge_side, true, thickness);
    if (load.points.empty()) refuse_empty(map, load.region, load.place, "this load selects no outer face");
    return load;
  }

  for (const Dart dart : map.darts()) {
    if (inside[dart.index]) load.points.push_back({dart});
  }
  if (load.points.empty()) refuse_empty(map, load.region, load.place, "this load selects no vertex");
  return load;
}

}  // namespace cleave::physics
