#include "scene/regions.h"

#include <fmt/format.h>

#include <algorithm>

#include "geometry/bounds.h"

namespace cleave::scene {
namespace {

/// For each dart, whether its vertex is in the box.
std::vector<bool> darts_in(const GMap& map, BoxRegion box) {
  const geometry::Bounds body = geometry::bounds(map);
  const double tolerance = 1e-6 * body.diagonal();  // files round their coordinates
  for (std::size_t k = 0; k < 3; ++k) {
    const double extent = std::max(body.high[k] - body.low[k], tolerance);
    box.low[k] = (box.relative ? body.low[k] + box.low[k] * extent : box.low[k]) - tolerance;
    box.high[k] = (box.relative ? body.low[k] + box.high[k] * extent : box.high[k]) + tolerance;
  }
  const Column<const Vec3> position = map.column<Vec3>("position");
  std::vector<bool> inside(map.slot_count(), true);
  for (const Dart dart : map.darts()) {
    for (std::size_t k = 0; k < 3; ++k) {
      if (position[dart][k] < box.low[k] || position[dart][k] > box.high[k]) inside[dart.index] = false;
    }
  }
  return inside;
}

/// For each dart, whether its cell has the tag.
std::vector<bool> darts_in(const GMap& map, TagRegion region) {
  std::vector<bool> inside(map.slot_count(), false);
  const std::optional<Embedding> tag = map.find_embedding("tag");
  if (!tag || tag->type != ValueType::Int) return inside;
  const Column<const std::int64_t> tags = map.column<std::int64_t>("tag");
  for (const Dart dart : map.darts()) inside[dart.index] = tags[dart] == region.tag;
  return inside;
}

double size_of(const GMap& map, Dart first, Orbit type) {
  const Column<const Vec3> position = map.column<Vec3>("position");
  if (type == Orbit::of({0})) return norm(position[map.alpha(0, first)] - position[first]);
  Vec3 twice{};
  for (Dart dart = map.alpha(1, map.alpha(0, first)); dart != first; dart = map.alpha(1, map.alpha(0, dart))) {
    twice += cross(position[dart] - position[first], position[map.alpha(0, dart)] - position[first]);
  }
  return norm(twice) / 2;
}

/// Shares the size of each edge or face that is wholly inside among its darts.
std::vector<tearing::LoadPoint> spread(const GMap& map, const std::vector<bool>& inside, Orbit type, bool outer_only,
                                       double factor) {
  std::vector<tearing::LoadPoint> points;
  for (const Dart first : map.cells(type)) {
    if (!inside[first.index] || (outer_only && !map.is_free(map.dimension(), first))) continue;
    const std::vector<Dart> darts = map.orbit(first, type);
    if (!std::ranges::all_of(darts, [&](Dart dart) { return inside[dart.index]; })) continue;
    const double share = factor * size_of(map, first, type) / static_cast<double>(darts.size());
    for (const Dart dart : darts) points.push_back({dart, share});
  }
  return points;
}

}  // namespace

std::vector<tearing::LoadPoint> load_points(const GMap& map, const RegionLoad& load, double thickness) {
  const std::vector<bool> inside = std::visit([&](const auto& region) { return darts_in(map, region); }, load.region);
  const bool is_traction = load.load.kind == tearing::LoadKind::Traction;
  std::vector<tearing::LoadPoint> points;
  if (is_traction) {
    points = spread(map, inside, Orbit::of({0, 1}), map.dimension() == 3, 1);
    if (points.empty() && map.dimension() == 2) points = spread(map, inside, Orbit::of({0}), true, thickness);
  } else {
    for (const Dart dart : map.darts()) {
      if (inside[dart.index]) points.push_back({dart});
    }
  }
  if (!points.empty()) return points;
  const geometry::Bounds body = geometry::bounds(map);
  const std::string help = std::holds_alternative<TagRegion>(load.region)
                               ? "no cell has that tag"
                               : fmt::format("at rest the body spans [{:.6g}] to [{:.6g}]", fmt::join(body.low, ", "),
                                             fmt::join(body.high, ", "));
  throw InputError(
      fmt::format("{}: error: this load selects no {}; {}", load.place, is_traction ? "outer face" : "vertex", help));
}

}  // namespace cleave::scene
