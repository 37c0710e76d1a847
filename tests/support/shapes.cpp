#include "support/shapes.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <random>

#include "mesh/build_map.h"

namespace cleave::test {
namespace {

double turn(std::uint32_t step, std::uint32_t steps) { return 2 * std::numbers::pi * step / steps; }

/// n by n quads over rows of `row` points, which wrap around if there are only n.
void add_quads(Shape& shape, std::uint32_t n, std::uint32_t row) {
  const auto at = [&](std::uint32_t i, std::uint32_t j) { return j % row * row + i % row; };
  for (std::uint32_t j = 0; j < n; ++j) {
    for (std::uint32_t i = 0; i < n; ++i)
      shape.cells.push_back({at(i, j), at(i + 1, j), at(i + 1, j + 1), at(i, j + 1)});
  }
}

}  // namespace

Shape quad_grid(std::uint32_t n) {
  Shape shape;
  for (std::uint32_t j = 0; j <= n; ++j) {
    for (std::uint32_t i = 0; i <= n; ++i) shape.points.push_back({1.0 * i / n, 1.0 * j / n, 0});
  }
  add_quads(shape, n, n + 1);
  return shape;
}

Shape quad_torus(std::uint32_t n) {
  Shape shape;
  for (std::uint32_t j = 0; j < n; ++j) {
    const double radius = 1 + 0.4 * std::cos(turn(j, n));
    for (std::uint32_t i = 0; i < n; ++i) {
      shape.points.push_back(
          {radius * std::cos(turn(i, n)), radius * std::sin(turn(i, n)), 0.4 * std::sin(turn(j, n))});
    }
  }
  add_quads(shape, n, n);
  return shape;
}

Shape octahedron() {
  return {2,
          {{1, 0, 0}, {0, 1, 0}, {-1, 0, 0}, {0, -1, 0}, {0, 0, 1}, {0, 0, -1}},
          {{0, 1, 4}, {1, 2, 4}, {2, 3, 4}, {3, 0, 4}, {1, 0, 5}, {2, 1, 5}, {3, 2, 5}, {0, 3, 5}}};
}

Shape prism_surface(std::uint32_t n) {
  Shape shape;
  shape.cells.resize(2);
  for (std::uint32_t i = 0; i < n; ++i) {
    for (const double z : {0.0, 1.0}) shape.points.push_back({std::cos(turn(i, n)), std::sin(turn(i, n)), z});
    const std::uint32_t next = (i + 1) % n;
    shape.cells[0].push_back(2 * (n - 1 - i));
    shape.cells[1].push_back(2 * i + 1);
    shape.cells.push_back({2 * i, 2 * next, 2 * next + 1, 2 * i + 1});
  }
  return shape;
}

Shape hexahedron_block(std::uint32_t n) {
  const Shape floor = quad_grid(n);
  const std::uint32_t layer = floor.points.size();
  Shape shape{3};
  for (std::uint32_t k = 0; k <= n; ++k) {
    for (const Vec3& point : floor.points) shape.points.push_back({point[0], point[1], 1.0 * k / n});
  }
  for (std::uint32_t k = 0; k < n; ++k) {
    for (const auto& quad : floor.cells) {
      auto& cell = shape.cells.emplace_back();
      for (std::uint32_t corner = 0; corner < 8; ++corner) cell.push_back(quad[corner % 4] + (k + corner / 4) * layer);
    }
  }
  return shape;
}

Shape tetrahedron_block(std::uint32_t n) {
  const Shape block = hexahedron_block(n);
  // The corners that lie around the diagonal from corner 0 to corner 6.
  constexpr std::array<int, 7> ring{1, 2, 3, 7, 4, 5, 1};
  Shape shape{3, block.points};
  for (const auto& cube : block.cells) {
    for (int k = 0; k < 6; ++k) shape.cells.push_back({cube[0], cube[ring[k]], cube[ring[k + 1]], cube[6]});
  }
  return shape;
}

Shape regular_tetrahedron() { return {3, {{1, 1, 1}, {1, -1, -1}, {-1, 1, -1}, {-1, -1, 1}}, {{0, 1, 2, 3}}}; }

Shape triangulated(const Shape& surface) {
  Shape shape{2, surface.points};
  for (const auto& polygon : surface.cells) {
    for (std::size_t k = 2; k < polygon.size(); ++k) shape.cells.push_back({polygon[0], polygon[k - 1], polygon[k]});
  }
  return shape;
}

Shape jittered(Shape shape, double distance) {
  std::mt19937 random(1);
  for (Vec3& point : shape.points) {
    for (double& x : point) x += distance * (2.0 * random() / std::mt19937::max() - 1);
  }
  return shape;
}

GMap to_map(const Shape& shape) {
  mesh::CellList mesh;
  mesh.points = shape.points;
  for (const auto& cell : shape.cells) {
    const mesh::Shape solid = cell.size() == 4 ? mesh::Shape::Tetrahedron : mesh::Shape::Hexahedron;
    mesh.add(shape.dimension == 2 ? mesh::Shape::Polygon : solid, cell);
  }
  return mesh::build_map(mesh);
}

}  // namespace cleave::test
