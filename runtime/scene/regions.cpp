#include "scene/regions.h"

#include <fmt/format.h>

#include <algorithm>

#include "io/export_map.h"
#include "io/surfaces.h"

namespace cleave::scene {
namespace {

/// In the body's coordinates, and a little wider, since files round theirs.
BoxRegion widened(const GMap& map, BoxRegion box) {
  const geometry::Bounds body = geometry::bounds(map);
  const double tolerance = 1e-6 * body.diagonal();
  for (std::size_t k = 0; k < 3; ++k) {
    const double extent = std::max(body.high[k] - body.low[k], tolerance);
    box.low[k] = (box.relative ? body.low[k] + box.low[k] * extent : box.low[k]) - tolerance;
    box.high[k] = (box.relative ? body.low[k] + box.high[k] * extent : box.high[k]) + tolerance;
  }
  return box;
}

bool holds(const BoxRegion& box, const Vec3& point) {
  return std::ranges::equal(box.low, point, std::less_equal{}) &&
         std::ranges::equal(point, box.high, std::less_equal{});
}

/// For each dart, whether its vertex is in the box.
std::vector<bool> darts_in(const GMap& map, const BoxRegion& region) {
  const BoxRegion box = widened(map, region);
  const Column<const Vec3> position = map.column<Vec3>("position");
  std::vector<bool> inside(map.slot_count(), false);
  for (const Dart dart : map.darts()) inside[dart.index] = holds(box, position[dart]);
  return inside;
}

/// For each dart, whether it has the tag in the first of these embeddings that uses it.
std::vector<bool> darts_tagged(const GMap& map, std::int64_t tag, std::initializer_list<const char*> names) {
  std::vector<bool> inside(map.slot_count(), false);
  for (const char* name : names) {
    const std::optional<Embedding> embedding = map.find_embedding(name);
    if (!embedding || embedding->type != ValueType::Int || std::ranges::count(inside, true) > 0) continue;
    const Column<const std::int64_t> tags = map.column<std::int64_t>(name);
    for (const Dart dart : map.darts()) inside[dart.index] = tags[dart] == tag;
  }
  return inside;
}

std::vector<bool> darts_in(const GMap& map, const TagRegion& region) {
  // An untagged facet has 0.
  return region.tag == 0 ? darts_tagged(map, 0, {"tag"})
                         : darts_tagged(map, region.tag, {"facet_tag", "tag", "marker"});
}

[[noreturn]] void refuse_empty(const GMap& map, const Region& region, const std::string& place,
                               std::string_view fault) {
  const geometry::Bounds body = geometry::bounds(map);
  const std::string help = std::holds_alternative<TagRegion>(region)
                               ? "nothing in the mesh has that tag"
                               : fmt::format("at rest the body spans [{:.6g}] to [{:.6g}]", fmt::join(body.low, ", "),
                                             fmt::join(body.high, ", "));
  throw InputError(fmt::format("{}: error: {}; {}", place, fault, help));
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
  if (points.empty())
    refuse_empty(map, load.region, load.place,
                 is_traction ? "this load selects no outer face" : "this load selects no vertex");
  return points;
}

std::function<bool(const Vec3&)> test_of(const GMap& map, const RegionMaterial& region, bool is_surface_of_solid) {
  if (const auto* given = std::get_if<BoxRegion>(&region.region)) {
    const BoxRegion box = widened(map, *given);
    const auto has_centre_inside = [&](Dart cell) { return holds(box, centre_of(map, cell)); };
    // A solid's surface says nothing of the cells within it.
    const bool is_empty = is_surface_of_solid
                              ? !geometry::bounds(map).overlaps({box.low, box.high})
                              : std::ranges::none_of(map.cells(Orbit::cell(map.dimension())), has_centre_inside);
    if (is_empty) refuse_empty(map, box, region.place, "this region holds no cell");
    return [box](const Vec3& point) { return holds(box, point); };
  }
  const io::CellList all = io::export_map(map);
  const io::Field* field = io::find_ints(all.cell_data, "tag");
  const auto tag = static_cast<double>(std::get<TagRegion>(region.region).tag);
  if (field == nullptr || std::ranges::count(field->values, tag) == 0)
    refuse_empty(map, region.region, region.place, "this region holds no cell");
  return [finder = std::make_shared<const io::CellFinder>(all), tags = field->values, tag](const Vec3& point) {
    return tags[(*finder)(point)] == tag;
  };
}

Vec3 centre_of(const GMap& map, Dart cell) {
  const Column<const Vec3> position = map.column<Vec3>("position");
  const std::vector<Dart> darts = map.orbit(cell, Orbit::cell(map.dimension()));
  Vec3 centre{};
  for (const Dart dart : darts) centre += (1 / static_cast<double>(darts.size())) * position[dart];
  return centre;
}

}  // namespace cleave::scene
