#include "methods/fem/cut.h"

#include <algorithm>
#include <map>

namespace cleave::fem {
namespace {

/// A set of the sides of a crack, as bits.
using Sides = unsigned;
constexpr Sides side_above = 1;
constexpr Sides side_below = 2;
constexpr Sides both_sides = side_above | side_below;

/// A crack that crosses none of this many cells nearest its origin only grazes the piece there. Chosen by trial.
constexpr std::size_t cells_tried_as_start = 64;

/// A cell that has material on both sides of a crack.
struct CrossedCell {
  Dart dart;
  std::array<Vec3, 4> corners{};
  CornerValues distances{};
  Polyhedron material;                // before this crack
  std::array<Sides, 4> face_sides{};  // on which each face has material
};

/// For each dart of a crossed cell, by its index, the same dart of the twin. Other darts have Dart{}.
using Twins = std::vector<Dart>;

std::optional<CrossedCell> as_crossed(const Mesh& mesh, const Column<const Vec3>& position, Dart dart,
                                      std::int64_t last_cut, const Crack& crack) {
  CrossedCell cell{mesh::upright(mesh.map(), position, dart)};
  cell.corners = mesh::corner_points(mesh.map(), position, cell.dart);
  cell.distances = corner_distances(crack, cell.corners);
  cell.material = mesh.material(cell.corners, last_cut);

  // The material is convex and the distance linear, so the vertices tell which sides it reaches.
  Sides sides = 0;
  for (const Polyhedron::Vertex& vertex : cell.material.vertices()) {
    const Sides side = vertex.is_above(cell.distances) ? side_above : side_below;
    sides |= side;
    for (const int plane : vertex.planes) {
      if (plane < Polyhedron::first_cut_plane) cell.face_sides[plane] |= side;
    }
  }

  if (sides != both_sides) return std::nullopt;
  return cell;
}

/// Up to `count` cells, each after the distance of its material's centre from the point, nearest first.
std::vector<std::pair<double, Dart>> nearest_cells(const GMap& map, const Vec3& point, std::size_t count) {
  const Column<const Vec3> position = map.column<Vec3>("position");
  const Column<const std::int64_t> last_cut = map.column<std::int64_t>("cut");
  const Column<const Vec3> material_centre = map.column<Vec3>("material_centre");

  std::vector<std::pair<double, Dart>> cells;
  for (const Dart cell : mesh::cells_of(map, last_cut)) {
    const bool is_cut = last_cut[cell] != no_cut;
    const Vec3 centre = is_cut ? material_centre[cell] : mesh::centre_of(mesh::corner_points(map, position, cell));
    cells.emplace_back(norm(centre - point), cell);
  }

  const std::size_t kept = std::min(cells.size(), count);
  std::ranges::partial_sort(cells, cells.begin() + static_cast<std::ptrdiff_t>(kept));
  cells.resize(kept);
  return cells;
}

/// Only the sheet of the crack that is connected to its origin counts. So a crack through one arm of a ring does not
/// jump to the other, and none passes an earlier crack.
std::vector<CrossedCell> crossed_cells(const Mesh& mesh, const Crack& crack) {
  const GMap& map = mesh.map();
  const Column<const Vec3> position = map.column<Vec3>("position");
  const Column<const std::int64_t> last_cut = map.column<std::int64_t>("cut");

  std::vector<CrossedCell> crossed;
  std::vector<bool> is_visited(last_cut.values().size(), false);
  const auto visit = [&](Dart dart) {
    if (is_visited[last_cut.cell(dart)]) return;
    is_visited[last_cut.cell(dart)] = true;
    std::optional<CrossedCell> cell = as_crossed(mesh, position, dart, last_cut[dart], crack);
    if (cell) crossed.push_back(*std::move(cell));
  };

  // Start at the crossed cell that is nearest the origin.
  for (const auto& [distance, cell] : nearest_cells(map, crack.origin(), cells_tried_as_start)) {
    visit(cell);
    if (!crossed.empty()) break;
  }

  // Spread breadth first, through every face whose material the crack crosses.
  for (std::size_t next = 0; next < crossed.size(); ++next) {  // NOLINT(modernize-loop-convert): the list grows
    const std::array<Dart, 4> faces = mesh::face_darts(map, crossed[next].dart);
    for (std::size_t k = 0; k < 4; ++k) {
      if (crossed[next].face_sides[k] == both_sides) visit(map.alpha(3, faces[k]));
    }
  }
  return crossed;
}

/// Gives each cell a twin that is sewn to nothing.
Twins duplicate(Mesh& mesh, const std::vector<CrossedCell>& cells) {
  const GMap& map = mesh.map();
  const Operator& duplicate_cell = mesh.rules().module().find("duplicate_cell", 1, {});

  Twins twins(map.slot_count());
  std::vector<Dart> pending;
  for (const CrossedCell& cell : cells) {
    const Handle copy = mesh.rules().apply(duplicate_cell, cell.dart).value();
    twins[cell.dart.index] = {copy.index};

    // The rule names one dart of the twin. Walking both cells in step pairs off the rest.
    pending.push_back(cell.dart);
    while (!pending.empty()) {
      const Dart dart = pending.back();
      pending.pop_back();
      for (int i = 0; i < 3; ++i) {
        const Dart neighbour = map.alpha(i, dart);
        if (twins[neighbour.index] != Dart{}) continue;
        twins[neighbour.index] = map.alpha(i, twins[dart.index]);
        pending.push_back(neighbour);
      }
    }
  }
  return twins;
}

/// The cells keep the links that have material above the crack, and their twins get those with material below.
void relink(Mesh& mesh, const std::vector<CrossedCell>& cells, const Twins& twins) {
  const GMap& map = mesh.map();
  const Operator& unsew = mesh.rules().module().find("separate_cells", 1, {});
  const Operator& sew = mesh.rules().module().find("join_cells", 2, {});

  for (const CrossedCell& cell : cells) {
    const std::array<Dart, 4> faces = mesh::face_darts(map, cell.dart);
    for (std::size_t k = 0; k < 4; ++k) {
      const Dart face = faces[k];
      const Dart neighbour = map.alpha(3, face);
      const Dart twin = twins[face.index];

      // A twin's face that is not free has been sewn from the other side already.
      const bool has_material_below = (cell.face_sides[k] & side_below) != 0;
      if (!has_material_below || map.is_free(3, face) || !map.is_free(3, twin)) continue;

      // Below the crack, a neighbour that is crossed too is represented by its own twin.
      const Dart neighbour_below = twins[neighbour.index] == Dart{} ? neighbour : twins[neighbour.index];
      if (cell.face_sides[k] == side_below) mesh.rules().apply(unsew, face);
      mesh.rules().apply(sew, std::array{twin, neighbour_below});
    }
  }
}

/// Records the material on one side of the crack: in the cells if `side` is 1, and in their twins if it is -1.
void record_flank(Mesh& mesh, const std::vector<CrossedCell>& cells, const Twins& twins,
                  const std::shared_ptr<const Crack>& crack, double side) {
  GMap& map = mesh.map();
  const Column<std::int64_t> last_cut = map.column<std::int64_t>("cut");
  const Column<std::int64_t> locked = map.column<std::int64_t>("locked");
  const Column<double> fill = map.column<double>("fill");
  const Column<Vec3> material_centre = map.column<Vec3>("material_centre");
  const Column<double> hold = map.column<double>("hold");

  const std::int64_t flank = mesh.next_cut();
  std::map<std::int64_t, std::int64_t> cut_after;  // by the earlier cut
  for (const CrossedCell& cell : cells) {
    const Dart dart = side > 0 ? cell.dart : twins[cell.dart.index];

    // Cells that had the same history share the new one too.
    const auto [entry, is_new] = cut_after.emplace(last_cut[dart], mesh.next_cut());
    if (is_new) mesh.add_cut({last_cut[dart], crack, side, flank});
    last_cut[dart] = entry->second;
    locked[dart] = 1;

    CornerValues depths = cell.distances;  // positive in the material
    for (double& depth : depths) depth *= side;
    Polyhedron material = cell.material;
    material.clip(depths);

    const Polyhedron::Measures measures = material.measures();
    fill[dart] = measures.fill;
    material_centre[dart] = to_point(measures.centroid, cell.corners);

    // A corner beyond the crack is a virtual node, which no load holds.
    const std::array<Dart, 4> corners = mesh::corner_darts(map, dart);
    for (std::size_t k = 0; k < 4; ++k) {
      if (depths[k] < 0) hold[corners[k]] = 0;
    }
  }
}

}  // namespace

void refine_along(Mesh& mesh, const Crack& crack, std::int64_t generation) {
  const Column<double> distance = mesh.map().column<double>("distance");
  const Column<double> near_crack = mesh.map().column<double>("near_crack");

  // The script interpolates these two marks, and so follows the crack into the cells that it makes.
  std::ranges::fill(near_crack.values(), 0);
  for (const CrossedCell& cell : crossed_cells(mesh, crack)) {
    const std::array<Dart, 4> corners = mesh::corner_darts(mesh.map(), cell.dart);
    for (std::size_t k = 0; k < 4; ++k) {
      distance[corners[k]] = cell.distances[k];
      near_crack[corners[k]] = 1;
    }
  }

  mesh.run("refine_crossed", {generation});
}

bool cut(Mesh& mesh, const Crack& crack) {
  const std::vector<CrossedCell> cells = crossed_cells(mesh, crack);
  const Twins twins = duplicate(mesh, cells);
  relink(mesh, cells, twins);

  const auto shared = std::make_shared<const Crack>(crack);
  record_flank(mesh, cells, twins, shared, 1);
  record_flank(mesh, cells, twins, shared, -1);
  return !cells.empty();
}

}  // namespace cleave::fem
