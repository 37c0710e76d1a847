#include "physics/region.h"

#include <fmt/format.h>

#include <algorithm>

#include "math/bounds.h"
#include "mesh/tetrahedron.h"
#include "mesh/traced_skin.h"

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

[[noreturn]] void refuse_region(const GMap& map, const MaterialRegion& region) {
  refuse_empty(map, region.region, region.place, "this region holds no cell");
}

/// Whether a point is in the group, as the mesh that has the group sees it.
mesh::PointTest group_test(const GMap& map, const MaterialRegion& region, const mesh::Selection& group, bool is_solid) {
  const bool is_on_skin = is_solid && (map.dimension() == 2 || group.orbit == Orbit::facet(3));
  if (is_on_skin) {
    const mesh::TracedSkin skin = mesh::trace_skin(map);
    const std::vector<bool> triangles = mesh::selected_triangles(map, skin, group.darts);
    if (std::ranges::count(triangles, true) == 0) refuse_region(map, region);
    return mesh::skin_test(skin.surface, triangles);
  }

  const std::vector<bool> cells = mesh::wholly_selected(map, group.darts, Orbit::cell(map.dimension()));
  if (std::ranges::count(cells, true) == 0) refuse_region(map, region);
  return mesh::cell_test(map, cells);
}

/// Each new tetrahedron goes as its centre does.
mesh::PointTest by_tetrahedra(const GMap& map, const MaterialRegion& region, const mesh::PointTest& test) {
  const Column<const Vec3> position = map.column<Vec3>("position");
  std::vector<bool> inside(map.slot_count(), false);
  for (const Dart cell : map.cells(Orbit::cell(3))) {
    if (!test(mesh::centre_of(mesh::corner_points(map, position, cell)))) continue;
    for (const Dart dart : map.orbit(cell, Orbit::cell(3))) inside[dart.index] = true;
  }

  if (std::ranges::count(inside, true) == 0) {
    throw InputError(region.place +
                     ": error: this region holds no cell, since it is smaller than the tetrahedra that fill the body; "
                     "give a higher `resolution`");
  }
  return mesh::cell_test(map, inside);
}

mesh::PointTest tag_test(const GMap& map, const MaterialRegion& region, bool is_surface_of_solid,
                         const GMap* original) {
  const Tag& tag = std::get<TagRegion>(region.region).tag;

  // The number 0 is no group, but what the new mesh leaves without a tag.
  const bool is_zero = tag == Tag(std::int64_t{0});
  const GMap& source = original == nullptr || (is_zero && is_surface_of_solid) ? map : *original;

  // A method that has only the skin takes a number for the skin's first.
  const bool prefers_faces = is_surface_of_solid && std::holds_alternative<std::int64_t>(tag);
  const Orbit preferred = prefers_faces ? Orbit::face(source.dimension()) : Orbit::cell(source.dimension());
  const std::optional<mesh::Selection> group = find_group(source, tag, preferred);
  if (!group) refuse_region(source, region);

  const mesh::PointTest test = group_test(source, region, *group, is_surface_of_solid || map.dimension() == 3);
  return original != nullptr && map.dimension() == 3 ? by_tetrahedra(map, region, test) : test;
}

/// Why a tag gives a load or a region nothing.
std::string explain_empty_group(const GMap& map, const Tag& tag) {
  const std::optional<mesh::Selection> group = find_group(map, tag);
  if (!group) return describe_missing_group(map, tag);

  const std::string subject = "the group " + tag_text(tag);
  if (std::ranges::count(group->darts, true) == 0) {
    return subject +
           " has nothing on the mesh that this method computes on: it is too small, or has no whole face of the "
           "body's surface";
  }
  if (group->orbit == Orbit::vertex(map.dimension())) return subject + " has only vertices, and too few to make up one";
  if (group->orbit == Orbit::edge(map.dimension())) return subject + " has only edges";
  return subject + " lies inside the body";
}

}  // namespace

MaterialRegion placed_on(const GMap& map, MaterialRegion region, bool is_surface_of_solid, const GMap* original) {
  const bool is_box = std::holds_alternative<BoxRegion>(region.region);
  region.contains =
      is_box ? box_test(map, region, is_surface_of_solid) : tag_test(map, region, is_surface_of_solid, original);
  return region;
}

std::vector<bool> darts_in(const GMap& map, const Region& region) {
  if (const auto* box = std::get_if<BoxRegion>(&region)) return darts_in_box(map, *box);

  std::optional<mesh::Selection> group = find_group(map, std::get<TagRegion>(region).tag);
  return group ? std::move(group->darts) : std::vector<bool>(map.slot_count(), false);
}

void refuse_empty(const GMap& map, const Region& region, const std::string& place, std::string_view fault) {
  const math::Bounds body = math::bounds(map);
  const auto* tagged = std::get_if<TagRegion>(&region);
  const std::string help = tagged != nullptr ? explain_empty_group(map, tagged->tag)
                                             : fmt::format("at rest the body spans [{:.6g}] to [{:.6g}]",
                                                           fmt::join(body.low, ", "), fmt::join(body.high, ", "));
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
