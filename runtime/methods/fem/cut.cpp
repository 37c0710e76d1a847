#include "methods/fem/cut.h"

#include <algorithm>
#include <map>

namespace cleave::fem {
namespace {

constexpr unsigned above = 1, below = 2, both = above | below;

struct Crossed {
  Dart dart;
  std::array<Vec3, 4> corners{};
  Weights values{};
  Polyhedron material;
  std::array<unsigned, 4> faces{};  // the sides on which each has material
};

std::optional<Crossed> examine(const Mesh& mesh, const Column<const Vec3>& position, Dart dart, std::int64_t cuts,
                               const Crack& crack) {
  Crossed cell{mesh::upright(mesh.map(), position, dart)};
  cell.corners = mesh::corner_points(mesh.map(), position, cell.dart);
  cell.values = distances(crack, cell.corners);
  cell.material = mesh.material(cell.corners, cuts);
  unsigned sides = 0;
  for (const Polyhedron::Vertex& vertex : cell.material.vertices()) {
    const unsigned side = vertex.is_above(cell.values) ? above : below;
    sides |= side;
    for (const int plane : vertex.planes) {
      if (plane < 4) cell.faces[plane] |= side;
    }
  }
  return sides == both ? std::optional(std::move(cell)) : std::nullopt;
}

/// From the crossed cell nearest the origin, through every face whose material the crack crosses.
std::vector<Crossed> crossed_cells(const Mesh& mesh, const Crack& crack) {
  const GMap& map = mesh.map();
  const Column<const Vec3> position = map.column<Vec3>("position");
  const Column<const std::int64_t> cuts = map.column<std::int64_t>("cut");
  const Column<const Vec3> centre = map.column<Vec3>("material_centre");
  std::vector<std::pair<double, Dart>> nearest;
  for (const Dart cell : mesh::cells_of(map, cuts)) {
    const Vec3 middle = cuts[cell] != 0 ? centre[cell] : mesh::centre_of(mesh::corner_points(map, position, cell));
    nearest.emplace_back(norm(middle - crack.origin()), cell);
  }
  const std::size_t tries = std::min<std::size_t>(nearest.size(), 64);
  std::ranges::partial_sort(nearest, nearest.begin() + static_cast<std::ptrdiff_t>(tries));
  std::vector<Crossed> cells;
  std::vector<bool> seen(cuts.values().size(), false);
  const auto visit = [&](Dart dart) {
    if (seen[cuts.cell(dart)]) return;
    seen[cuts.cell(dart)] = true;
    if (std::optional<Crossed> cell = examine(mesh, position, dart, cuts[dart], crack))
      cells.push_back(*std::move(cell));
  };
  for (std::size_t k = 0; k < tries && cells.empty(); ++k) visit(nearest[k].second);
  for (std::size_t next = 0; next < cells.size(); ++next) {  // NOLINT(modernize-loop-convert): the list grows
    const std::array<Dart, 4> faces = mesh::face_darts(map, cells[next].dart);
    for (std::size_t k = 0; k < 4; ++k) {
      if (cells[next].faces[k] == both) visit(map.alpha(3, faces[k]));
    }
  }
  return cells;
}

/// For each dart of the cells, the same dart of a new twin.
std::vector<Dart> duplicate(Mesh& mesh, const std::vector<Crossed>& cells) {
  const GMap& map = mesh.map();
  const Operator& rule = mesh.rules().module().find("duplicate_cell", 1, {});
  std::vector<Dart> twins(map.slot_count());
  std::vector<Dart> pending;
  for (const Crossed& cell : cells) {
    twins[cell.dart.index] = {mesh.rules().apply(rule, cell.dart).value().index};
    for (pending = {cell.dart}; !pending.empty();) {
      const Dart dart = pending.back();
      pending.pop_back();
      for (int i = 0; i < 3; ++i) {
        Dart& next = twins[map.alpha(i, dart).index];
        if (next != Dart{}) continue;
        next = map.alpha(i, twins[dart.index]);
        pending.push_back(map.alpha(i, dart));
      }
    }
  }
  return twins;
}

/// The cells keep the links that have material above the crack, and their twins get those with material below.
void relink(Mesh& mesh, const std::vector<Crossed>& cells, const std::vector<Dart>& twins) {
  const GMap& map = mesh.map();
  const Operator& unsew = mesh.rules().module().find("separate_cells", 1, {});
  const Operator& sew = mesh.rules().module().find("join_cells", 2, {});
  for (const Crossed& cell : cells) {
    const std::array<Dart, 4> faces = mesh::face_darts(map, cell.dart);
    for (std::size_t k = 0; k < 4; ++k) {
      const Dart other = map.alpha(3, faces[k]);
      const Dart twin = twins[faces[k].index];
      if ((cell.faces[k] & below) == 0 || other == faces[k] || !map.is_free(3, twin)) continue;
      if (cell.faces[k] == below) mesh.rules().apply(unsew, faces[k]);
      mesh.rules().apply(sew, std::array{twin, twins[other.index] == Dart{} ? other : twins[other.index]});
    }
  }
}

void record_side(Mesh& mesh, const std::vector<Crossed>& cells, const std::vector<Dart>& twins, const Cut& side) {
  GMap& map = mesh.map();
  const Column<std::int64_t> cuts = map.column<std::int64_t>("cut");
  const Column<std::int64_t> locked = map.column<std::int64_t>("locked");
  const Column<double> fill = map.column<double>("fill");
  const Column<Vec3> centre = map.column<Vec3>("material_centre");
  const Column<double> hold = map.column<double>("hold");
  std::map<std::int64_t, std::int64_t> next_cuts;
  for (const Crossed& cell : cells) {
    const Dart dart = side.side > 0 ? cell.dart : twins[cell.dart.index];
    const auto [next, is_new] = next_cuts.emplace(cuts[dart], mesh.next_cut());
    if (is_new) mesh.add_cut({cuts[dart], side.crack, side.side, side.flank});
    Weights values = cell.values;
    for (double& value : values) value *= side.side;
    Polyhedron material = cell.material;
    material.clip(values);
    const Polyhedron::Bulk bulk = material.bulk();
    cuts[dart] = next->second;
    locked[dart] = 1;
    fill[dart] = bulk.fill;
    centre[dart] = blend(bulk.centre, cell.corners);
    const std::array<Dart, 4> corners = mesh::corner_darts(map, dart);
    for (std::size_t k = 0; k < 4; ++k) {
      if (values[k] < 0) hold[corners[k]] = 0;  // nothing holds a virtual node
    }
  }
}

}  // namespace

void refine_along(Mesh& mesh, const Crack& crack, std::int64_t generation) {
  const Column<double> distance = mesh.map().column<double>("distance");
  const Column<double> near = mesh.map().column<double>("near_crack");
  std::ranges::fill(near.values(), 0);
  for (const Crossed& cell : crossed_cells(mesh, crack)) {
    const std::array<Dart, 4> corners = mesh::corner_darts(mesh.map(), cell.dart);
    for (std::size_t k = 0; k < 4; ++k) {
      distance[corners[k]] = cell.values[k];
      near[corners[k]] = 1;
    }
  }
  mesh.run("refine_crossed", {generation});
}

bool cut(Mesh& mesh, const Crack& crack) {
  const std::vector<Crossed> cells = crossed_cells(mesh, crack);
  const std::vector<Dart> twins = duplicate(mesh, cells);
  relink(mesh, cells, twins);
  const auto shared = std::make_shared<const Crack>(crack);
  for (const double side : {1.0, -1.0}) record_side(mesh, cells, twins, {0, shared, side, mesh.next_cut()});
  return !cells.empty();
}

}  // namespace cleave::fem
