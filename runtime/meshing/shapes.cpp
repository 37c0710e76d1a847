#include "meshing/shapes.h"

#include <algorithm>
#include <array>
#include <boost/polygon/voronoi.hpp>
#include <cmath>
#include <numbers>

#include "math/random.h"
#include "math/vector.h"
#include "system/cancellation.h"

namespace cleave::meshing {
namespace {

// Cells along the longest side, unless the scene says otherwise.
constexpr int sheet_resolution = 40;
constexpr int solid_resolution = 8;

constexpr std::uint32_t lathe_segments = 48;  // around the axis

// For Poisson disc sampling. Chosen by trial, so that the edges are one spacing long on average.
constexpr double least_point_gap = 0.72;  // in spacings
constexpr std::size_t throws_per_bucket = 20;

int divisions(double length, double spacing) { return std::max(1, static_cast<int>(std::lround(length / spacing))); }

/// From -length / 2 to length / 2, both exactly.
double coordinate(double length, int i, int count) { return length * (static_cast<double>(i) / count - 0.5); }

std::vector<Vec3> border_points(const Sheet& sheet, double spacing) {
  const int columns = divisions(sheet.width, spacing);
  const int rows = divisions(sheet.height, spacing);
  std::vector<Vec3> points;
  for (int j = 0; j <= rows; ++j) {
    const int step = j == 0 || j == rows ? 1 : columns;
    for (int i = 0; i <= columns; i += step)
      points.push_back({coordinate(sheet.width, i, columns), coordinate(sheet.height, j, rows), 0});
  }
  return points;
}

/// Evenly spaced points on the border, then random ones inside that keep their distance (Poisson disc sampling).
std::vector<Vec3> scatter_points(const Sheet& sheet, double spacing, std::uint64_t seed) {
  std::vector<Vec3> points = border_points(sheet, spacing);
  const double gap = least_point_gap * spacing;
  const double inner_width = sheet.width - 2 * gap;
  const double inner_height = sheet.height - 2 * gap;
  if (inner_width < 0 || inner_height < 0) return points;

  // Buckets as wide as the gap, with an empty ring around them. A point that is too near lies in one of nine.
  const auto bucket = [&](double offset) { return static_cast<std::size_t>(offset / gap) + 1; };
  const std::size_t stride = bucket(inner_width) + 2;
  std::vector<std::vector<std::size_t>> buckets(stride * (bucket(inner_height) + 2));
  const auto is_crowded = [&](const Vec3& point, std::size_t home) {
    const auto is_near = [&](std::size_t other) { return norm(points[other] - point) < gap; };
    for (std::size_t row = home - stride; row <= home + stride; row += stride) {
      for (std::size_t neighbour = row - 1; neighbour <= row + 1; ++neighbour) {
        if (std::ranges::any_of(buckets[neighbour], is_near)) return true;
      }
    }
    return false;
  };

  math::Random random(seed);
  for (std::size_t attempt = 0; attempt < throws_per_bucket * buckets.size(); ++attempt) {
    system::throw_if_cancelled();
    const double x = inner_width * random.real();
    const double y = inner_height * random.real();
    const Vec3 point{x - inner_width / 2, y - inner_height / 2, 0};
    const std::size_t home = bucket(y) * stride + bucket(x);
    if (is_crowded(point, home)) continue;

    buckets[home].push_back(points.size());
    points.push_back(point);
  }
  return points;
}

/// The grid cube from `start` to `start + step`, whole or as the six tetrahedra around that diagonal.
void add_cube(mesh::CellList& mesh, const std::array<int, 3>& counts, const std::array<int, 3>& start,
              const std::array<int, 3>& step, Cells cells) {
  const auto index = [&](const std::array<int, 3>& at) {
    return static_cast<std::uint32_t>((at[2] * (counts[1] + 1) + at[1]) * (counts[0] + 1) + at[0]);
  };
  if (cells == Cells::Boxes) {
    const auto at = [&](int i, int j, int k) { return index({start[0] + i, start[1] + j, start[2] + k}); };
    mesh.add(mesh::Shape::Hexahedron,
             {at(0, 0, 0), at(1, 0, 0), at(1, 1, 0), at(0, 1, 0), at(0, 0, 1), at(1, 0, 1), at(1, 1, 1), at(0, 1, 1)});
    return;
  }

  // Each order of the three axes is a path along the cube's edges, whose four corners are a tetrahedron.
  std::array<std::size_t, 3> axes{0, 1, 2};
  do {
    std::array<int, 3> at = start;
    std::array<std::uint32_t, 4> tet{index(at)};
    for (std::size_t k = 0; k < 3; ++k) {
      at[axes[k]] += step[axes[k]];
      tet[k + 1] = index(at);
    }

    const auto edge = [&](std::size_t k) { return mesh.points[tet[k]] - mesh.points[tet[0]]; };
    if (dot(edge(1), cross(edge(2), edge(3))) < 0) std::swap(tet[2], tet[3]);
    mesh.add(mesh::Shape::Tetrahedron, tet);
  } while (std::ranges::next_permutation(axes).found);
}

/// Cubes whose index along an axis is `mirrored` are reflected in it. Neighbours then agree on their common face.
template <class Predicate>
mesh::CellList fill_grid(const Vec3& size, const std::array<int, 3>& counts, Cells cells, Predicate mirrored) {
  mesh::CellList mesh;
  const auto for_each_index = [&](int extra, const auto& visit) {
    for (int k = 0; k < counts[2] + extra; ++k) {
      for (int j = 0; j < counts[1] + extra; ++j) {
        for (int i = 0; i < counts[0] + extra; ++i) visit(std::array{i, j, k});
      }
    }
  };

  for_each_index(1, [&](const std::array<int, 3>& at) {
    Vec3& point = mesh.points.emplace_back();
    for (std::size_t axis = 0; axis < 3; ++axis) point[axis] = coordinate(size[axis], at[axis], counts[axis]);
  });

  for_each_index(0, [&](std::array<int, 3> start) {
    std::array<int, 3> step{1, 1, 1};
    for (std::size_t axis = 0; axis < 3; ++axis) {
      if (cells == Cells::Boxes || !mirrored(start[axis])) continue;
      ++start[axis];
      step[axis] = -1;
    }
    add_cube(mesh, counts, start, step, cells);
  });
  return mesh;
}

/// A mixed sheet has every other quad cut in two.
mesh::CellList tile(const Sheet& sheet, int resolution, Cells cells) {
  const double spacing = std::max(sheet.width, sheet.height) / resolution;
  const int columns = divisions(sheet.width, spacing);
  const int rows = divisions(sheet.height, spacing);

  mesh::CellList mesh;
  for (int j = 0; j <= rows; ++j) {
    for (int i = 0; i <= columns; ++i) {
      const std::uint32_t c = mesh.points.size();
      mesh.points.push_back({coordinate(sheet.width, i, columns), coordinate(sheet.height, j, rows), 0});
      if (i == 0 || j == 0) continue;

      // The new point c completes the quad abcd. The diagonals of cut quads change sides from row to row.
      const std::uint32_t b = c - columns - 1;
      const std::uint32_t a = b - 1;
      const std::uint32_t d = c - 1;
      if (cells != Cells::Mixed || (i + j) % 2 != 0) {
        mesh.add(mesh::Shape::Polygon, {a, b, c, d});
      } else if (j % 2 == 0) {
        mesh.add(mesh::Shape::Polygon, {a, b, c});
        mesh.add(mesh::Shape::Polygon, {a, c, d});
      } else {
        mesh.add(mesh::Shape::Polygon, {a, b, d});
        mesh.add(mesh::Shape::Polygon, {b, c, d});
      }
    }
  }
  return mesh;
}

/// Irregular, since a tear in a regular grid follows its lines.
mesh::CellList triangulate(const Sheet& sheet, int resolution, std::uint64_t seed) {
  mesh::CellList mesh;
  mesh.points = scatter_points(sheet, std::max(sheet.width, sheet.height) / resolution, seed);

  // Delaunay triangles are the Voronoi diagram's vertices. Boost builds that exactly, on integers; a side far shorter
  // than the other is stretched so that its ends stay apart.
  constexpr double grid_steps = 0x1p30;  // along the longest side, so that they fit an int
  constexpr double most_aspect_ratio = 0x1p20;
  const double longest = std::max(sheet.width, sheet.height);
  const auto on_grid = [&](double x, double side) {
    return static_cast<int>(std::lround(x * grid_steps / std::min(longest, side * most_aspect_ratio)));
  };
  std::vector<boost::polygon::point_data<int>> sites;
  sites.reserve(mesh.points.size());
  for (const Vec3& point : mesh.points)
    sites.emplace_back(on_grid(point[0], sheet.width), on_grid(point[1], sheet.height));

  boost::polygon::voronoi_diagram<double> diagram;
  boost::polygon::construct_voronoi(sites.begin(), sites.end(), &diagram);

  // Where more than three points lie on a circle, their polygon is fanned.
  for (const auto& vertex : diagram.vertices()) {
    system::throw_if_cancelled();
    const auto* first = vertex.incident_edge();
    for (const auto* edge = first->rot_next(); edge->rot_next() != first; edge = edge->rot_next()) {
      const auto site = [](const auto* side) { return static_cast<std::uint32_t>(side->cell()->source_index()); };
      mesh.add(mesh::Shape::Polygon, {site(first), site(edge), site(edge->rot_next())});
    }
  }
  return mesh;
}

mesh::CellList fill(const Block& block, int resolution, Cells cells) {
  const double spacing = std::ranges::max(block.size) / resolution;
  const std::array counts{divisions(block.size[0], spacing), divisions(block.size[1], spacing),
                          divisions(block.size[2], spacing)};
  return fill_grid(block.size, counts, cells, [](int i) { return i % 2 == 1; });
}

mesh::CellList fill(const Sphere& sphere, int resolution, Cells cells) {
  // Diagonals that point away from the centre leave no tetrahedron with all its vertices on the surface.
  const int half = (resolution + 1) / 2;
  mesh::CellList mesh = fill_grid({2, 2, 2}, {2 * half, 2 * half, 2 * half}, cells, [&](int i) { return i < half; });

  // Each of the nested cubes becomes a sphere.
  for (Vec3& point : mesh.points) {
    const double shell = std::max({std::abs(point[0]), std::abs(point[1]), std::abs(point[2])});
    if (shell > 0) point = (sphere.radius * shell / norm(point)) * point;
  }
  return mesh;
}

mesh::CellList turn(const Lathe& lathe) {
  // A ring for each point of the outline, or a single point where that lies on the axis.
  mesh::CellList mesh;
  std::vector<std::uint32_t> firsts;
  for (const auto& [radius, height] : lathe.outline) {
    firsts.push_back(mesh.points.size());
    for (std::uint32_t k = 0; k < (radius > 0 ? lathe_segments : 1); ++k) {
      const double angle = 2 * std::numbers::pi * k / lathe_segments;
      mesh.points.push_back({radius * std::cos(angle), height, -radius * std::sin(angle)});
    }
  }

  // Two triangles join each segment to the next ring's, less those that have no area at the axis.
  const auto point = [&](std::size_t ring, std::uint32_t k) {
    return firsts[ring] + (lathe.outline[ring][0] > 0 ? k % lathe_segments : 0);
  };
  for (std::size_t ring = 0; ring < firsts.size(); ++ring) {
    const std::size_t next = (ring + 1) % firsts.size();
    for (std::uint32_t k = 0; k < lathe_segments; ++k) {
      if (lathe.outline[ring][0] > 0)
        mesh.add(mesh::Shape::Polygon, {point(ring, k), point(ring, k + 1), point(next, k + 1)});
      if (lathe.outline[next][0] > 0)
        mesh.add(mesh::Shape::Polygon, {point(ring, k), point(next, k + 1), point(next, k)});
    }
  }
  return mesh;
}

}  // namespace

mesh::CellList generate(const Shape& shape, std::optional<int> resolution, Cells cells, std::uint64_t seed) {
  if (const auto* lathe = std::get_if<Lathe>(&shape)) return turn(*lathe);

  if (const auto* sheet = std::get_if<Sheet>(&shape)) {
    const int count = resolution.value_or(sheet_resolution);
    return cells == Cells::Simplices ? triangulate(*sheet, count, seed) : tile(*sheet, count, cells);
  }

  const auto* block = std::get_if<Block>(&shape);
  const int count = resolution.value_or(solid_resolution);
  return block != nullptr ? fill(*block, count, cells) : fill(std::get<Sphere>(shape), count, cells);
}

}  // namespace cleave::meshing
