#include "mesh/traced_skin.h"

#include <algorithm>
#include <memory>
#include <numeric>

#include "mesh/conversion.h"
#include "mesh/export_map.h"

namespace cleave::mesh {
namespace {

/// Gives each orbit the number of one of its darts.
void add_dart_numbers(GMap& map, const char* name, Orbit orbit) {
  if (map.find_embedding(name)) map.remove_embedding(name);
  map.add_embedding({name, ValueType::Int, orbit});
  const Column<std::int64_t> numbers = map.column<std::int64_t>(name);
  for (const Dart dart : map.darts()) numbers[dart] = dart.index;
}

/// The face of a volume that has a corner with these three vertices, of which the second is its tip.
Dart face_with_corner(const GMap& map, Dart volume, const std::array<Dart, 3>& vertices) {
  const Column<const Vec3> position = map.column<Vec3>("position");
  for (const Dart dart : map.orbit(volume, Orbit::cell(3))) {
    const std::array corner{map.alpha(0, dart), dart, map.alpha(0, map.alpha(1, dart))};
    if (std::ranges::equal(corner, vertices, [&](Dart a, Dart b) { return position.cell(a) == position.cell(b); }))
      return dart;
  }
  return volume;
}

Surface triangles_that_are(const Surface& surface, const std::vector<Membership>& all,
                           std::initializer_list<Membership> wanted) {
  std::vector<std::uint32_t> chosen;
  for (std::uint32_t k = 0; k < all.size(); ++k) {
    if (std::ranges::count(wanted, all[k]) > 0) chosen.push_back(k);
  }
  return select(surface, chosen);
}

}  // namespace

TracedSkin trace_skin(const GMap& map) {
  // Darts go through the export as fields.
  constexpr const char* vertex_field = "vertex_dart";
  constexpr const char* cell_field = "cell_dart";
  GMap numbered = map;
  add_dart_numbers(numbered, vertex_field, Orbit::vertex(map.dimension()));
  add_dart_numbers(numbered, cell_field, Orbit::cell(map.dimension()));
  CellList polygons = export_map(numbered, {.surface = true});

  TracedSkin skin;
  for (const double dart : find_ints(polygons.point_data, vertex_field)->values)
    skin.vertices.push_back({static_cast<std::uint32_t>(dart)});

  // A face of a solid has the data of its volume.
  std::vector<Dart> faces;
  for (const double dart : find_ints(polygons.cell_data, cell_field)->values) {
    const Dart cell{static_cast<std::uint32_t>(dart)};
    const CornerList points = polygons.corners(faces.size());
    const std::array corner{skin.vertices[points[0]], skin.vertices[points[1]], skin.vertices[points[2]]};
    faces.push_back(map.dimension() == 2 ? cell : face_with_corner(map, cell, corner));
  }

  polygons.cell_data = {{"polygon", ValueType::Int, std::vector<double>(polygons.size())}};
  std::iota(polygons.cell_data[0].values.begin(), polygons.cell_data[0].values.end(), 0);
  skin.surface = to_surface(polygons, "polygon");
  for (const int polygon : skin.surface.labels) skin.faces.push_back(faces[polygon]);
  std::ranges::fill(skin.surface.labels, 0);
  return skin;
}

std::vector<bool> selected_triangles(const GMap& map, const TracedSkin& skin, const std::vector<bool>& darts) {
  const std::vector<bool> whole = wholly_selected(map, darts, Orbit::of({0, 1}));
  std::vector<bool> selected(skin.faces.size());
  for (std::size_t k = 0; k < selected.size(); ++k) selected[k] = whole[skin.faces[k].index];
  return selected;
}

std::vector<Membership> memberships(const Surface& surface, const std::vector<bool>& is_selected) {
  Surface numbered = surface;
  std::iota(numbered.labels.begin(), numbered.labels.end(), 0);

  std::vector<Membership> found(surface.size());
  std::vector<Surface> own_parts;
  Surface bodies;
  for (Surface& part : components(numbered)) {
    const bool is_closed = std::ranges::count(opposite_edges(part), abi::none) == 0;
    const Membership unselected = is_closed ? Membership::Body : Membership::Other;
    for (const int k : part.labels) found[k] = is_selected[k] ? Membership::Patch : unselected;

    if (!is_closed) continue;
    if (std::ranges::all_of(part.labels, [&](int k) { return is_selected[k]; })) {
      own_parts.push_back(std::move(part));
    } else {
      append(bodies, part);
    }
  }

  // A part within a body is the wall of a cavity if it is wound the other way.
  const bool bodies_face_outwards = volume(bodies) > 0;
  const TriangleTree around(std::move(bodies));
  for (const Surface& part : own_parts) {
    Membership membership = Membership::Closed;
    if (std::ranges::all_of(part.points, [&](const Vec3& point) { return around.contains(point); }))
      membership = (volume(part) > 0) == bodies_face_outwards ? Membership::Inclusion : Membership::Patch;
    for (const int k : part.labels) found[k] = membership;
  }
  return found;
}

PointTest skin_test(const Surface& surface, const std::vector<bool>& is_selected) {
  struct Parts {
    std::vector<Membership> memberships;
    CellFinder nearest;
    TriangleTree own, bodies;
  };
  const std::vector<Membership> all = memberships(surface, is_selected);
  const auto parts = std::make_shared<const Parts>(
      Parts{all, CellFinder(to_cells(surface)),
            TriangleTree(triangles_that_are(surface, all, {Membership::Closed, Membership::Inclusion})),
            TriangleTree(triangles_that_are(surface, all, {Membership::Body}))});

  return [parts](const Vec3& point) {
    if (parts->own.contains(point)) return true;

    // A point on the skin, or one that remeshing has left just outside it, goes with the part beside it.
    const Membership nearest = parts->memberships[parts->nearest(point)];
    return nearest == Membership::Patch || (nearest == Membership::Closed && !parts->bodies.contains(point));
  };
}

}  // namespace cleave::mesh
