#include "methods/sph/cracking.h"

#include <algorithm>
#include <utility>

#include "methods/sph/subdivision.h"
#include "system/cancellation.h"

namespace cleave::sph {
namespace {

/// A polygon's area over the mean square of its corners' distances from its centre. That is 1.3 for an equilateral
/// triangle and 2 for a square, and a plane cuts a tetrahedron in either kind.
constexpr double area_per_spread = 1.5;

/// How a cell lies to a crack's plane, from sums over its darts. Points are measured from the crack's origin.
struct CellSums {
  Dart dart;
  double dart_count = 0;
  Vec3 position_sum{};
  double height_sum = 0;  // its sign is the side to which the cell belongs
  bool has_link = false;

  // Over the corners of its section: the points where its edges meet the plane.
  double crossing_count = 0;
  Vec3 crossing_sum{};
  double crossing_square_sum = 0;

  bool is_above() const { return height_sum > 0; }
  bool is_crossed() const { return crossing_count > 0; }
  Vec3 centre() const { return (1 / dart_count) * position_sum; }
  Vec3 section_centre() const { return (1 / crossing_count) * crossing_sum; }

  /// An estimate, in m^2.
  double section_area() const {
    const double spread = crossing_square_sum / crossing_count - dot(section_centre(), section_centre());
    return area_per_spread * std::max(spread, 0.0);
  }
};

/// By each cell's number in the columns on cells. One pass over the darts is much faster than a walk around each cell.
std::vector<CellSums> sum_cells(const GMap& map, const Vec3& origin) {
  const Column<const Vec3> position = map.column<Vec3>("position");
  const Column<const double> height = map.column<double>("height");
  const Column<const std::int64_t> medium = map.column<std::int64_t>("medium");

  std::vector<CellSums> cells(medium.values().size());
  for (Dart dart{0}; dart.index < map.slot_count(); ++dart.index) {
    if (!map.contains(dart)) continue;
    CellSums& cell = cells[medium.cell(dart)];
    if (cell.dart_count == 0) cell.dart = dart;
    ++cell.dart_count;
    cell.position_sum += position[dart] - origin;
    cell.height_sum += height[dart];
    cell.has_link = cell.has_link || !map.is_free(3, dart);

    // An edge that crosses the plane is counted from its lower end.
    const Dart far_end = map.alpha(0, dart);
    if (height[dart] >= 0 || height[far_end] <= 0) continue;
    const double share = height[dart] / (height[dart] - height[far_end]);
    const Vec3 crossing = position[dart] - origin + share * (position[far_end] - position[dart]);
    ++cell.crossing_count;
    cell.crossing_sum += crossing;
    cell.crossing_square_sum += dot(crossing, crossing);
  }
  return cells;
}

struct Extent {
  Opening opening;
  std::vector<Dart> to_subdivide;
};

/// Pays for the section of each crossed particle, nearest first, until the energy or the radius runs out.
Extent find_extent(const GMap& map, const Crack& crack, const Body& body) {
  const Column<const std::int64_t> medium = map.column<std::int64_t>("medium");
  const Column<const std::int64_t> subdivisions = map.column<std::int64_t>("subdivisions");

  // A particle without links has crumbled, and is left whole.
  std::vector<CellSums> crossed = sum_cells(map, crack.origin);
  std::erase_if(crossed, [](const CellSums& cell) { return !cell.is_crossed() || !cell.has_link; });
  std::ranges::stable_sort(crossed, {}, [](const CellSums& cell) { return norm(cell.section_centre()); });

  Extent extent{.opening = {.radius = crack.largest_radius, .energy_left = crack.energy}};
  Opening& opening = extent.opening;
  for (const CellSums& cell : crossed) {
    const Vec3 point = crack.origin + cell.section_centre();
    const auto own_medium = static_cast<std::size_t>(medium[cell.dart]);
    if (own_medium != crack.medium) {
      if (!opening.border) opening.border = Border{point, own_medium};
      continue;
    }

    const double toughness_factor = body.substance.toughness ? body.substance.toughness(point) : 1;
    const double cost = cell.section_area() * body.media[crack.medium].fracture_energy(toughness_factor);
    const double distance = norm(cell.section_centre());
    if (cost > opening.energy_left || distance > crack.largest_radius) {
      opening.radius = std::min(distance, crack.largest_radius);
      break;
    }

    opening.energy_left -= cost;
    if (subdivisions[cell.dart] < body.settings.subdivisions) extent.to_subdivide.push_back(cell.dart);
  }
  return extent;
}

/// A crack goes around the crossed cells that it may not subdivide. One that has no neighbour on its own side would
/// come loose by that, so it changes to a neighbour's side.
void keep_attached(const GMap& map, std::vector<CellSums>& cells) {
  const Column<const std::int64_t> medium = map.column<std::int64_t>("medium");

  // The first pass finds the cells that are attached as they lie, and the second moves the rest.
  std::vector<bool> is_attached(cells.size(), false);
  for (const bool may_change_side : {false, true}) {
    for (Dart dart{0}; dart.index < map.slot_count(); ++dart.index) {
      if (!map.contains(dart) || map.is_free(3, dart)) continue;
      const std::uint32_t here = medium.cell(dart);
      if (!cells[here].is_crossed() || is_attached[here]) continue;

      const std::uint32_t there = medium.cell(map.alpha(3, dart));
      if (may_change_side) cells[here].height_sum = cells[there].height_sum;
      if (cells[here].is_above() != cells[there].is_above()) continue;
      is_attached[here] = true;
      is_attached[there] = true;
    }
  }
}

/// Removes the links between the crack's two sides within this radius. Returns how many those were.
std::size_t remove_links(GMap& map, Rules& rules, const Crack& crack, double radius) {
  const Operator& remove_link = rules.module().find("separate_cells", 1, {});
  const Column<std::int64_t> medium = map.column<std::int64_t>("medium");

  std::vector<CellSums> cells = sum_cells(map, crack.origin);
  keep_attached(map, cells);

  std::size_t removed = 0;
  for (Dart dart{0}; dart.index < map.slot_count(); ++dart.index) {
    if (!map.contains(dart)) continue;

    // Each link is seen from above.
    const CellSums& here = cells[medium.cell(dart)];
    const CellSums& there = cells[medium.cell(map.alpha(3, dart))];
    if (!here.is_above() || there.is_above()) continue;

    const bool is_in_medium =
        std::cmp_equal(medium[dart], crack.medium) || std::cmp_equal(medium[there.dart], crack.medium);
    const bool is_within_radius = norm(here.centre() + there.centre()) / 2 < radius;
    if (!is_in_medium || !is_within_radius) continue;
    if (rules.apply(remove_link, dart)) ++removed;
  }
  return removed;
}

}  // namespace

Opening open_crack(GMap& map, Rules& rules, const Crack& crack, const Body& body, system::Stages& seconds) {
  system::throw_if_cancelled();
  system::Stopwatch stopwatch;

  measure_heights(map, crack.origin, crack.normal);
  Extent extent = find_extent(map, crack, body);
  seconds["cracks"] += stopwatch.lap();

  subdivide(map, rules, extent.to_subdivide);
  seconds["subdivide"] += stopwatch.lap();

  extent.opening.removed_links = remove_links(map, rules, crack, extent.opening.radius);
  seconds["cracks"] += stopwatch.lap();
  return extent.opening;
}

}  // namespace cleave::sph
