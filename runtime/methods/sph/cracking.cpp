#include "methods/sph/cracking.h"

#include <algorithm>
#include <set>
#include <utility>

#include "mesh/tetrahedron.h"

namespace cleave::sph {
namespace {

/// What one pass over the darts tells of a cell.
struct Summary {
  Dart dart;
  double darts = 0, heights = 0;
  Vec3 places{};
  bool is_linked = false, has_link_on_its_side = false;
  Vec3 crossings{};  // the sum of the points where its edges meet the plane
  double crossing_count = 0, crossing_squares = 0;

  Vec3 centre() const { return (1 / darts) * places; }
  Vec3 cut_centre() const { return (1 / crossing_count) * crossings; }
  /// Between that of a triangle and of a square with the same spread of corners.
  double cut_area() const {
    return 1.5 * std::max(crossing_squares / crossing_count - dot(cut_centre(), cut_centre()), 0.0);
  }
};

/// Places are from `origin`.
std::vector<Summary> summarise(const GMap& map, const Vec3& origin) {
  const Column<const Vec3> position = map.column<Vec3>("position");
  const Column<const double> height = map.column<double>("height");
  const Column<const std::int64_t> medium = map.column<std::int64_t>("medium");
  std::vector<Summary> cells(medium.values().size());
  for (Dart dart{0}; dart.index < map.slot_count(); ++dart.index) {
    if (!map.contains(dart)) continue;
    Summary& cell = cells[medium.cell(dart)];
    const double here = height[dart];
    if (cell.darts++ == 0) cell.dart = dart;
    cell.heights += here;
    cell.places += position[dart] - origin;
    cell.is_linked = cell.is_linked || !map.is_free(3, dart);
    if (here >= 0 || height[map.alpha(0, dart)] <= 0) continue;
    const Vec3 point = position[dart] - origin +
                       here / (here - height[map.alpha(0, dart)]) * (position[map.alpha(0, dart)] - position[dart]);
    cell.crossings += point;
    cell.crossing_squares += dot(point, point);
    ++cell.crossing_count;
  }
  return cells;
}

/// A crack goes around the cells that it may not subdivide. One that would come loose by that joins a neighbour.
void keep_attached(const GMap& map, std::vector<Summary>& cells) {
  const Column<const std::int64_t> medium = map.column<std::int64_t>("medium");
  for (const bool may_move : {false, true}) {
    for (Dart dart{0}; dart.index < map.slot_count(); ++dart.index) {
      if (!map.contains(dart) || map.is_free(3, dart)) continue;
      Summary& here = cells[medium.cell(dart)];
      if (here.crossing_count == 0 || here.has_link_on_its_side) continue;
      Summary& there = cells[medium.cell(map.alpha(3, dart))];
      if (may_move) here.heights = there.heights;
      if ((here.heights > 0) == (there.heights > 0)) here.has_link_on_its_side = there.has_link_on_its_side = true;
    }
  }
}

/// For a tetrahedron with one corner on its own side, the face across from that.
std::optional<Dart> bottom_of(const GMap& map, const Column<double>& height, Dart cell) {
  const std::array<Dart, 4> faces = mesh::face_darts(map, cell);
  const auto turn = [&](Dart dart) { return map.alpha(1, map.alpha(0, dart)); };
  const auto spin = [&](Dart dart) { return map.alpha(2, map.alpha(1, dart)); };
  std::optional<Dart> bottom;
  for (const Dart face : faces) {
    if (turn(turn(turn(face))) != face) return std::nullopt;
    for (const Dart corner : {face, turn(face), turn(turn(face))}) {
      if (spin(spin(spin(corner))) != corner) return std::nullopt;
    }
    if ((height[face] > 0) == (height[turn(face)] > 0) && (height[face] > 0) == (height[turn(turn(face))] > 0))
      bottom = face;
  }
  return bottom;
}

}  // namespace

void measure_heights(GMap& map, const Vec3& origin, const Vec3& normal) {
  std::ranges::transform(map.column<Vec3>("position").values(), map.column<double>("height").values().begin(),
                         [&](const Vec3& point) {
                           const double height = dot(point - origin, normal);
                           return std::abs(height) > 1e-100 ? height : 1e-100;
                         });
}

void subdivide(GMap& map, Rules& rules, std::span<const Dart> particles) {
  const CompiledModule& module = rules.module();
  const Operator& cut_faces = module.find("cut_faces");
  const std::array scripts{&module.find("subdivide_2_2"), &module.find("subdivide_3_1")};
  const Operator& remove_flat = module.find("remove_flat");
  const Column<double> height = map.column<double>("height");
  std::vector<std::optional<Dart>> bottoms(particles.size());
  std::ranges::transform(particles, bottoms.begin(), [&](Dart cell) { return bottom_of(map, height, cell); });
  for (const Dart cell : particles) rules.run(cut_faces, {map.handle(cell)});
  std::vector<Handle> flats;
  for (std::size_t k = 0; k < particles.size(); ++k) {
    rules.run(*scripts[bottoms[k] ? 1 : 0], {map.handle(bottoms[k].value_or(particles[k]))});
    if (bottoms[k]) flats.push_back(map.handle(*bottoms[k]));
  }
  const Column<std::int64_t> cells = map.column<std::int64_t>("medium");
  std::set<std::uint32_t> flat_cells;
  for (const Handle flat : flats) flat_cells.insert(cells.cell({flat.index}));
  for (const Handle flat : flats) {
    const std::optional<Dart> bottom = map.resolve(flat);
    if (!bottom) continue;  // it went with the one that it met
    const std::uint32_t own = cells.cell(*bottom);
    flat_cells.erase(own);
    const bool meets_another = flat_cells.erase(cells.cell(map.alpha(3, *bottom))) > 0;
    rules.run(remove_flat, {flat, meets_another});
  }
}

Opening open_crack(GMap& map, Rules& rules, const Crack& crack, const Constants& constants, system::Stages& seconds) {
  system::Stopwatch stopwatch;
  measure_heights(map, crack.origin, crack.normal);
  const Column<std::int64_t> medium = map.column<std::int64_t>("medium");
  const Column<std::int64_t> subdivisions = map.column<std::int64_t>("subdivisions");
  std::vector<Summary> crossed = summarise(map, crack.origin);
  std::erase_if(crossed, [](const Summary& cell) { return cell.crossing_count == 0 || !cell.is_linked; });
  std::ranges::stable_sort(crossed, {}, [](const Summary& cell) { return norm(cell.cut_centre()); });
  Opening opening{crack.widest, crack.energy};
  std::vector<Dart> chosen;
  for (const Summary& cell : crossed) {
    const Vec3 place = crack.origin + cell.cut_centre();
    if (std::cmp_not_equal(medium[cell.dart], crack.medium)) {
      if (!opening.border) opening.border = {place, medium[cell.dart]};
      continue;
    }
    const double cost = cell.cut_area() * constants.media[crack.medium].fracture_energy(
                                              constants.substance.toughness ? constants.substance.toughness(place) : 1);
    if (cost > opening.left || norm(cell.cut_centre()) > crack.widest) {
      opening.radius = std::min(norm(cell.cut_centre()), crack.widest);
      break;
    }
    opening.left -= cost;
    if (subdivisions[cell.dart] < constants.settings.subdivisions) chosen.push_back(cell.dart);
  }
  seconds["cracks"] += stopwatch.lap();
  subdivide(map, rules, chosen);
  seconds["subdivide"] += stopwatch.lap();

  std::vector<Summary> cells = summarise(map, crack.origin);
  keep_attached(map, cells);
  const Operator& remove_link = rules.module().find("separate_cells", 1, {});
  for (Dart dart{0}; dart.index < map.slot_count(); ++dart.index) {
    if (!map.contains(dart)) continue;
    const Summary& here = cells[medium.cell(dart)];
    const Summary& there = cells[medium.cell(map.alpha(3, dart))];
    if (here.heights <= 0 || there.heights > 0) continue;
    const bool is_in_medium =
        std::cmp_equal(medium[dart], crack.medium) || std::cmp_equal(medium[there.dart], crack.medium);
    if (is_in_medium && norm(here.centre() + there.centre()) / 2 < opening.radius)
      opening.links += static_cast<std::size_t>(rules.apply(remove_link, dart).has_value());
  }
  seconds["cracks"] += stopwatch.lap();
  return opening;
}

void crumble(GMap& map, Rules& rules, const Particles& particles, const Vec3& centre, double radius) {
  const Operator& remove_link = rules.module().find("separate_cells", 1, {});
  for (const std::uint32_t k : particles.within(centre, (1 / radius) * identity)) {
    if (map.column<std::int64_t>("subdivisions")[particles[k].dart] > 0) continue;
    for (const Dart dart : map.orbit(particles[k].dart, Orbit::cell(3))) {
      if (!map.is_free(3, dart)) rules.apply(remove_link, dart);
    }
  }
}

}  // namespace cleave::sph
