#include "verify/replacement.h"

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>

#include "math/vector.h"

namespace cleave::verify {
namespace {

constexpr double place_tolerance = 1e-9;  // relative; far above rounding, far below any distance that a rule intends
constexpr double least_share = 1e-6;      // of the replaced measure; a smaller cell has no direction to speak of
constexpr std::size_t most_cell_pairs = 20'000;  // each new cell is sought among all the old ones

Vec3 mean_position(const GMap& map, std::span<const Dart> darts) {
  const Column<const Vec3> position = map.column<Vec3>("position");
  Vec3 sum{};
  for (const Dart dart : darts) sum += position[dart];
  return (1.0 / static_cast<double>(darts.size())) * sum;
}

/// As PlacedCell::extent.
Vec3 extent_of(const std::array<Vec3, 4>& p, int dimension) {
  const Vec3 area = 0.5 * cross(p[1] - p[0], p[2] - p[0]);
  return dimension == 2 ? area : Vec3{dot(area, p[3] - p[0]) / 3, 0, 0};
}

PlacedCell place_cell(const GMap& map, std::vector<Dart> darts) {
  const Column<const Vec3> position = map.column<Vec3>("position");
  const Vec3 centre = mean_position(map, darts);

  // Each side of each face gives one simplex.
  PlacedCell cell{std::move(darts)};
  for (const Dart dart : cell.darts) {
    if (!map.is_forward(dart)) continue;
    const Vec3 tail = position[dart];
    const Vec3 head = position[map.alpha(0, dart)];
    if (map.dimension() == 2) {
      cell.simplices.push_back({centre, tail, head});
    } else {
      cell.simplices.push_back({centre, mean_position(map, map.orbit(dart, Orbit::side(3))), tail, head});
    }
    cell.extent += extent_of(cell.simplices.back(), map.dimension());
  }
  return cell;
}

/// The cells of a map that the other one does not have, dart for dart.
std::vector<PlacedCell> cells_missing_from(const GMap& other, const GMap& map) {
  const int n = map.dimension();
  const auto is_as_there = [&](Dart dart) {
    if (!other.resolve(map.handle(dart)) || other.is_forward(dart) != map.is_forward(dart)) return false;
    for (int i = 0; i < n; ++i) {
      if (other.alpha(i, dart) != map.alpha(i, dart)) return false;
    }
    return true;
  };

  std::vector<PlacedCell> cells;
  std::vector<bool> is_listed(map.slot_count(), false);
  for (const Dart dart : map.darts()) {
    if (is_listed[dart.index] || is_as_there(dart)) continue;
    cells.push_back(place_cell(map, map.orbit(dart, Orbit::cell(n))));
    for (const Dart each : cells.back().darts) is_listed[each.index] = true;
  }
  return cells;
}

/// Putting the point in place of each corner in turn gives simplices that fill this one only if the point lies in it.
bool simplex_holds(const std::array<Vec3, 4>& simplex, const Vec3& point, int dimension) {
  double parts = 0;
  for (int k = 0; k <= dimension; ++k) {
    std::array<Vec3, 4> part = simplex;
    part[k] = point;
    parts += norm(extent_of(part, dimension));
  }
  if (parts > (1 + place_tolerance) * norm(extent_of(simplex, dimension))) return false;

  // Above a triangle that sum grows only with the square of the height.
  const double height = dot(normalized(extent_of(simplex, dimension)), point - simplex[0]);
  return dimension == 3 || std::abs(height) <= place_tolerance * norm(simplex[1] - simplex[0]);
}

const PlacedCell* cell_holding(const std::vector<PlacedCell>& cells, const Vec3& point, int dimension) {
  for (const PlacedCell& cell : cells) {
    const auto holds = [&](const std::array<Vec3, 4>& simplex) { return simplex_holds(simplex, point, dimension); };
    if (std::ranges::any_of(cell.simplices, holds)) return &cell;
  }
  return nullptr;
}

/// Nothing if a cell is open, flat, or folded as seen from its centre.
std::optional<double> measure_if_sound(const GMap& map, const std::vector<PlacedCell>& cells) {
  const int n = map.dimension();
  double measure = 0;
  for (const PlacedCell& cell : cells) measure += norm(cell.extent);

  for (const PlacedCell& cell : cells) {
    const auto is_open = [&](Dart dart) {
      return map.is_free(0, dart) || map.is_free(1, dart) || map.is_free(n - 1, dart);
    };
    const auto is_folded = [&](const std::array<Vec3, 4>& simplex) {
      return dot(extent_of(simplex, n), normalized(cell.extent)) < -place_tolerance * measure;
    };
    if (norm(cell.extent) <= least_share * measure || std::ranges::any_of(cell.darts, is_open) ||
        std::ranges::any_of(cell.simplices, is_folded))
      return std::nullopt;
  }
  return measure;
}

bool moves_a_vertex(const GMap& before, const GMap& after) {
  const Column<const Vec3> was = before.column<Vec3>("position");
  const Column<const Vec3> is = after.column<Vec3>("position");
  return std::ranges::any_of(before.darts(),
                             [&](Dart dart) { return after.resolve(before.handle(dart)) && was[dart] != is[dart]; });
}

}  // namespace

bool has_positions(const GMap& map) {
  const std::optional<Embedding> position = map.find_embedding("position");
  return position && position->type == ValueType::Vec3 && position->orbit == Orbit::vertex(map.dimension());
}

bool is_oriented(const GMap& map) {
  for (const Dart dart : map.darts()) {
    for (int i = 0; i <= map.dimension(); ++i) {
      if (!map.is_free(i, dart) && map.is_forward(dart) == map.is_forward(map.alpha(i, dart))) return false;
    }
  }
  return true;
}

int facing(const GMap& map) {
  const std::vector<Dart> darts = map.darts();
  const auto is_on_border = [&](Dart dart) { return map.is_free(2, dart); };
  if (map.dimension() != 2 || darts.empty() || std::ranges::any_of(darts, is_on_border)) return 0;

  const Vec3 middle = mean_position(map, map.cells(Orbit::vertex(2)));
  const std::vector<Dart> faces = map.cells(Orbit::face(2));
  std::size_t outwards = 0;
  std::size_t inwards = 0;
  for (const Dart face : faces) {
    const PlacedCell cell = place_cell(map, map.orbit(face, Orbit::face(2)));
    const double cosine = dot(normalized(cell.extent), normalized(mean_position(map, cell.darts) - middle));
    outwards += static_cast<std::size_t>(cosine > place_tolerance);
    inwards += static_cast<std::size_t>(cosine < -place_tolerance);
  }
  return static_cast<int>(outwards == faces.size()) - static_cast<int>(inwards == faces.size());
}

std::optional<Replacement> replacement_in_place(const GMap& before, const GMap& after) {
  if (moves_a_vertex(before, after)) return std::nullopt;
  Replacement step{cells_missing_from(after, before), cells_missing_from(before, after)};
  if (step.new_cells.empty() || step.old_cells.size() * step.new_cells.size() > most_cell_pairs) return std::nullopt;

  // The new cells must measure as much as the old.
  const std::optional<double> old_measure = measure_if_sound(before, step.old_cells);
  const std::optional<double> new_measure = measure_if_sound(after, step.new_cells);
  if (!old_measure || !new_measure || std::abs(*new_measure - *old_measure) > place_tolerance * *old_measure)
    return std::nullopt;

  // And they must lie in them, by their centres and by their corners.
  const int n = after.dimension();
  const Column<const Vec3> position = after.column<Vec3>("position");
  for (const PlacedCell& cell : step.new_cells) {
    const Vec3 centre = mean_position(after, cell.darts);
    const PlacedCell* holder = cell_holding(step.old_cells, centre, n);
    const auto lies_outside = [&](Dart dart) {
      return after.is_forward(dart) && cell_holding(step.old_cells, position[dart], n) == nullptr;
    };
    if (holder == nullptr || std::ranges::any_of(cell.darts, lies_outside)) return std::nullopt;

    // Where old cells overlap, one that points the same way may be the one that this replaces.
    const auto agrees = [&](const PlacedCell& old) {
      return dot(old.extent, cell.extent) > 0 && cell_holding({old}, centre, n) != nullptr;
    };
    if (dot(holder->extent, cell.extent) < 0 && std::ranges::none_of(step.old_cells, agrees)) step.turned = centre;
  }
  return step;
}

}  // namespace cleave::verify
