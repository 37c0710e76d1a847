#include "support/shapes.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <random>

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
  using Faces = std::vector<std::vector<int>>;
  const Faces tetrahedron{{0, 2, 1}, {0, 1, 3}, {1, 2, 3}, {2, 0, 3}};
  const Faces hexahedron{{0, 3, 2, 1}, {4, 5, 6, 7}, {0, 1, 5, 4}, {1, 2, 6, 5}, {2, 3, 7, 6}, {3, 0, 4, 7}};
  const int n = shape.dimension;
  std::vector<std::uint32_t> links;
  std::vector<std::array<std::uint32_t, 4>> flags;  // vertex, next, previous, cell
  std::uint32_t number = 0;
  const auto add_face = [&](const std::vector<std::uint32_t>& face) {
    const std::uint32_t first = flags.size();
    const std::uint32_t k = face.size();
    for (std::uint32_t i = 0; i < 2 * k; ++i) {
      links.insert(links.end(), {first + (i ^ 1), first + (i + (i % 2 == 0 ? 2 * k - 1 : 1)) % (2 * k), first + i});
      if (n == 3) links.push_back(first + i);
      const std::uint32_t at = (i + 1) / 2;
      const std::uint32_t step = i % 2 == 0 ? 1 : k - 1;
      flags.push_back({face[at % k], face[(at + step) % k], face[(at + k - step) % k], number});
    }
  };
  for (const auto& cell : shape.cells) {
    if (n == 2) add_face(cell);
    if (n == 3) {
      for (const auto& corners : cell.size() == 4 ? tetrahedron : hexahedron) {
        std::vector<std::uint32_t> face;
        for (const int corner : corners) face.push_back(cell[corner]);
        add_face(face);
      }
    }
    ++number;
  }
  for (int i = 2; i <= n; ++i) {
    std::vector<std::array<std::uint32_t, 4>> keys;
    for (const auto& f : flags) {
      keys.push_back({f[0], f[1], i == 3 ? f[2] : f[3] * (n - 2), static_cast<std::uint32_t>(keys.size())});
    }
    std::sort(keys.begin(), keys.end());
    for (std::size_t k = 1; k < keys.size(); ++k) {
      if (!std::equal(keys[k].begin(), keys[k].begin() + 3, keys[k - 1].begin())) continue;
      links[keys[k][3] * (n + 1) + i] = keys[k - 1][3];
      links[keys[k - 1][3] * (n + 1) + i] = keys[k][3];
    }
  }
  GMap map = GMap::from_links(n, links);
  map.add_embedding({"position", ValueType::Vec3, Orbit::vertex(n)});
  const auto position = map.column<Vec3>("position");
  for (const Dart dart : map.darts()) position[dart] = shape.points[flags[dart.index][0]];
  return map;
}

}  // namespace cleave::test
