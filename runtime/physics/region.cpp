#include "physics/region.h"

#include <fmt/format.h>

#include <algorithm>
#include <memory>

#include "mesh/conversion.h"
#include "mesh/export_map.h"

namespace cleave::physics {
namespace {

/// Of a body's size: a box is this much wider than given, since files round their coordinates.
constexpr double box_tolerance = 1e-6;

/// In the body's coordinates.
BoxRegion widened(const GMap& map, BoxRegion box) {
  const math::Bounds body = math::bounds(map);
  const double tolerance = box_tolerance * body.diagonal();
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

std::vector<bool> darts_in_box(const GMap& map, const BoxRegion& region) {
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
    if (!embedding || embedding->type != ValueType::Int) continue;

    const Column<const std::int64_t> tags = map.column<std::int64_t>(name);
    for (const Dart dart : map.darts()) inside[dart.index] = tags[dart] == tag;
    if (std::ranges::count(inside, true) > 0) break;
  }
  return inside;
}

std::function<bool(const Vec3&)> box_test(const GMap& map, const MaterialRegion& region, bool is_surface_of_solid) {
  const BoxRegion box = widened(map, std::get<BoxRegion>(region.region));

  // A solid's surface says nothing of the cells within it.
  const auto has_centre_inside = [&](Dart cell) { return holds(box, cell_centre(map, cell)); };
  const bool is_empty = is_surface_of_solid
                            ? !math::bounds(map).overlaps({box.low, box.high})
                            : std::ranges::none_of(map.cells(Orbit::cell(map.dimension())), has_centre_inside);
  if (is_empty) refuse_empty(map, box, region.place, "this region holds no cell");

  return [box](const Vec3& point) { return holds(box, point); };
}

std::function<bool(const Vec3&)> tag_test(const GMap& map, const MaterialRegion& region) {
  const mesh::CellList cells = mesh::export_map(map);
  const mesh::Field* field = mesh::find_ints(cells.cell_data, "tag");
  const auto tag = static_cast<double>(std::get<TagRegion>(region.region).tag);
  if (field == nullptr || std::ranges::count(field->values, tag) == 0)
    refuse_empty(map, region.region, region.place, "this region holds no cell");

  const auto finder = std::make_shared<const mesh::CellFinder>(cells);
  return [finder, tags = field->values, tag](const Vec3& point) { return tags[(*finder)(point)] == tag; };
}

}  // namespace

MaterialRegion placed_on(const GMap& map, MaterialRegion region, bool is_surface_of_solid) {
  const bool is_box = std::holds_alternative<BoxRegion>(region.region);
  region.contains = is_box ? box_test(map, region, is_surface_of_solid) : tag_test(map, region);
  return region;
}

std::vector<bool> darts_in(const GMap& map, const Region& region) {
  if (const auto* box = std::get_if<BoxRegion>(&region)) return darts_in_box(map, *box);

  // Every untagged facet has 0, so that number can mean only cells.
  const std::int64_t tag = std::get<TagRegion>(region).tag;
  return tag == 0 ? darts_tagged(map, 0, {"tag"}) : darts_tagged(map, tag, {"facet_tag", "tag", "marker"});
}

void refuse_empty(const GMap& map, const Region& region, const std::string& place, std::string_view fault) {
  const math::Bounds body = math::bounds(map);
  const std::string help = std::holds_alternative<TagRegion>(region)
                               ? "nothing in the mesh has that tag"
                               : fmt::format("at rest the body spans [{:.6g}] to [{:.6g}]", fmt::join(body.low, ", "),
                                             fmt::join(body.high, ", "));
  throw InputError(fmt::format("{}: error: {}; {}", place, fault, help));
}

Vec3 cell_centre(const GMap& map, Dart cell) {
  const Column<const Vec3> position = map.column<Vec3>("position");
  const std::vector<Dart> darts = map.orbit(cell, Orbit::cell(map.dimension()));
  Vec3 centre{};
  for (const Dart dart : darts) centre += (1 / static_cast<double>(darts.size())) * position[dart];
  return centre;
}

}  // namespace cleave::physics
