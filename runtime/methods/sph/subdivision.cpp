#include "methods/sph/subdivision.h"

#include <algorithm>
#include <set>

#include "mesh/tetrahedron.h"
#include "system/cancellation.h"

namespace cleave::sph {
namespace {

/// In m. The rules keep a height of zero for the vertices that they put on the plane, so no other may have it.
constexpr double least_height = 1e-100;

/// For a tetrahedron in the 3-1 case, its bottom: the face that the plane does not cross. Any other cell has none.
std::optional<Dart> bottom_of(const GMap& map, const Column<double>& height, Dart cell) {
  const auto next_corner = [&](Dart dart) { return map.alpha(1, map.alpha(0, dart)); };
  const auto next_face = [&](Dart dart) { return map.alpha(2, map.alpha(1, dart)); };
  const auto is_above = [&](Dart dart) { return height[dart] > 0; };

  std::optional<Dart> bottom;
  for (const Dart a : mesh::face_darts(map, cell)) {
    // In a tetrahedron, each face has three corners, and three faces meet at each corner.
    const Dart b = next_corner(a);
    const Dart c = next_corner(b);
    if (next_corner(c) != a) return std::nullopt;
    for (const Dart corner : {a, b, c}) {
      if (next_face(next_face(next_face(corner))) != corner) return std::nullopt;
    }

    if (is_above(a) == is_above(b) && is_above(a) == is_above(c)) bottom = a;
  }
  return bottom;
}

/// The 3-1 script leaves a flat cell on each bottom, which keeps the link to the neighbour beyond until all are done.
/// Where two of them lie back to back, they go together.
void remove_flat_cells(GMap& map, Rules& rules, const std::vector<Handle>& bottoms) {
  const Operator& remove_flat = rules.module().find("remove_flat");
  const Column<std::int64_t> on_cells = map.column<std::int64_t>("medium");  // read only for the cells' numbers

  std::set<std::uint32_t> flat_cells;
  for (const Handle bottom : bottoms) flat_cells.insert(on_cells.cell({bottom.index}));

  for (const Handle bottom : bottoms) {
    system::throw_if_cancelled();
    const std::optional<Dart> dart = map.resolve(bottom);
    if (!dart) continue;  // it went with the one that it met

    flat_cells.erase(on_cells.cell(*dart));
    const std::uint32_t beyond = on_cells.cell(map.alpha(3, *dart));
    const bool meets_another = flat_cells.contains(beyond);
    flat_cells.erase(beyond);
    rules.run(remove_flat, {bottom, meets_another});
  }
}

}  // namespace

void measure_heights(GMap& map, const Vec3& origin, const Vec3& normal) {
  const auto height_of = [&](const Vec3& point) {
    const double height = dot(point - origin, normal);
    return std::abs(height) > least_height ? height : least_height;
  };
  std::ranges::transform(map.column<Vec3>("position").values(), map.column<double>("height").values().begin(),
                         height_of);
}

void subdivide(GMap& map, Rules& rules, std::span<const Dart> particles) {
  const Operator& cut_faces = rules.module().find("cut_faces");
  const Operator& subdivide_2_2 = rules.module().find("subdivide_2_2");
  const Operator& subdivide_3_1 = rules.module().find("subdivide_3_1");
  const Column<double> height = map.column<double>("height");

  // The cases are told apart first, since cutting one particle's faces changes its neighbours'.
  std::vector<std::optional<Dart>> bottoms(particles.size());
  std::ranges::transform(particles, bottoms.begin(), [&](Dart cell) { return bottom_of(map, height, cell); });

  for (const Dart cell : particles) {
    system::throw_if_cancelled();
    rules.run(cut_faces, {map.handle(cell)});
  }

  // The 2-2 script serves any convex polyhedron too.
  std::vector<Handle> flat_bottoms;
  for (std::size_t k = 0; k < particles.size(); ++k) {
    system::throw_if_cancelled();
    if (bottoms[k]) {
      rules.run(subdivide_3_1, {map.handle(*bottoms[k])});
      flat_bottoms.push_back(map.handle(*bottoms[k]));
    } else {
      rules.run(subdivide_2_2, {map.handle(particles[k])});
    }
  }

  remove_flat_cells(map, rules, flat_bottoms);
}

}  // namespace cleave::sph
