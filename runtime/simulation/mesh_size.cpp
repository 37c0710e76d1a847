#include "simulation/mesh_size.h"

#include <algorithm>
#include <cmath>

namespace cleave::simulation {
namespace {

constexpr double darts_in_triangle = 6, darts_in_quad = 8, darts_in_tetrahedron = 24, darts_in_hexahedron = 48;
constexpr double tetrahedra_in_cube = 6;

/// For each square of the resolution's grid, as counted on a sheet of triangles, whose points are scattered.
constexpr double scattered_points_per_square = 1.18;

/// Of the grid along a side, where the longest side has `resolution`.
double grid_cells(double side, double longest, int resolution) {
  return std::max(1.0, std::round(side / longest * resolution));
}

MeshSize sheet_size(const meshing::Sheet& sheet, int resolution, meshing::Cells cells) {
  const double longest = std::max(sheet.width, sheet.height);
  const double columns = grid_cells(sheet.width, longest, resolution);
  const double rows = grid_cells(sheet.height, longest, resolution);
  const double squares = columns * rows;
  const double vertices = (columns + 1) * (rows + 1);

  const double as_quads = darts_in_quad * squares;
  const double as_triangles = 2 * darts_in_triangle * squares;
  if (cells == meshing::Cells::Boxes) return {2, as_quads, vertices, as_quads};
  if (cells == meshing::Cells::Mixed) return {2, (as_quads + as_triangles) / 2, vertices, as_quads / 2};
  return {2, scattered_points_per_square * as_triangles, scattered_points_per_square * vertices};
}

/// Of a grid of x by y by z cubes.
MeshSize grid_size(const Vec3& counts, meshing::Cells cells) {
  const auto [x, y, z] = counts;
  const double cubes = x * y * z;
  const double surface_vertices = 2 * (x * y + y * z + z * x) + 2;

  if (cells == meshing::Cells::Boxes)
    return {3, darts_in_hexahedron * cubes, surface_vertices, darts_in_hexahedron * cubes};
  return {3, tetrahedra_in_cube * darts_in_tetrahedron * cubes, surface_vertices};
}

std::optional<Vec3> grid_of(const scene::Body& body, int resolution) {
  if (body.generated<meshing::Sphere>() != nullptr) {
    const double even = resolution + resolution % 2;
    return Vec3{even, even, even};
  }

  const auto* block = body.generated<meshing::Block>();
  if (block == nullptr) return std::nullopt;
  Vec3 counts{};
  for (std::size_t axis = 0; axis < 3; ++axis)
    counts[axis] = grid_cells(block->size[axis], std::ranges::max(block->size), resolution);
  return counts;
}

bool takes_surface(const scene::Body& body) {
  return body.method == scene::Method::Rigid || body.method == scene::Method::Bem;
}

/// As far as the dart can tell: its face has three sides, and in a solid its corner has three edges.
bool is_in_simplex(const GMap& map, Dart dart) {
  for (int i = 1; i < map.dimension(); ++i) {
    Dart turned = dart;
    for (int turn = 0; turn < 3; ++turn) turned = map.alpha(i, map.alpha(i - 1, turned));
    if (turned != dart) return false;
  }
  return true;
}

}  // namespace

std::optional<MeshSize> predicted_size(const scene::Body& body, int resolution) {
  const meshing::Cells cells = body.is_soft() ? body.cells : meshing::Cells::Simplices;
  if (const auto* sheet = body.generated<meshing::Sheet>()) return sheet_size(*sheet, resolution, cells);

  const std::optional<Vec3> grid = grid_of(body, resolution);
  if (!grid) return std::nullopt;
  const MeshSize solid = grid_size(*grid, cells);
  if (!takes_surface(body)) return solid;

  // A closed surface has two triangles for each vertex.
  const double vertices = solid.surface_vertices;
  return MeshSize{.darts = 2 * darts_in_triangle * vertices, .surface_vertices = vertices, .solid_darts = solid.darts};
}

MeshSize measured_size(const GMap& map) {
  MeshSize size{map.dimension(), static_cast<double>(map.dart_count())};

  // A solid's surface is counted as if it were of triangles.
  for (std::uint32_t index = 0; index < map.slot_count(); ++index) {
    const Dart dart{index};
    if (!map.contains(dart)) continue;
    if (map.dimension() == 3 && map.is_free(3, dart)) size.surface_vertices += 1 / (2 * darts_in_triangle);
    if (!is_in_simplex(map, dart)) ++size.non_simplex_darts;
  }
  if (map.dimension() == 2) size.surface_vertices = static_cast<double>(map.column<Vec3>("position").values().size());
  return size;
}

bool depends_on_resolution(const scene::Body& body) {
  if (predicted_size(body, 1)) return true;

  // Otherwise it sets the size of the tetrahedra that fill a surface.
  if (body.is_soft()) return body.generated<meshing::Lathe>() != nullptr;
  return !takes_surface(body);
}

}  // namespace cleave::simulation
