#include "support/solids.h"

#include <map>
#include <numbers>
#include <utility>

namespace cleave::test {
namespace {

/// Equal corners become one point.
Surface welded(const std::vector<mesh::Corners>& triangles) {
  Surface surface;
  std::map<Vec3, std::uint32_t> numbers;
  const auto number = [&](const Vec3& point) {
    const auto [found, is_new] = numbers.emplace(point, surface.points.size());
    if (is_new) surface.points.push_back(point);
    return found->second;
  };
  for (const auto& [a, b, c] : triangles) surface.add({number(a), number(b), number(c)});
  return surface;
}

template <class At>
void add_grid(std::vector<mesh::Corners>& triangles, std::uint32_t n, const At& at) {
  for (std::uint32_t i = 0; i < n; ++i) {
    for (std::uint32_t j = 0; j < n; ++j) {
      triangles.push_back({at(i, j), at(i + 1, j), at(i + 1, j + 1)});
      triangles.push_back({at(i, j), at(i + 1, j + 1), at(i, j + 1)});
    }
  }
}

}  // namespace

Surface box_surface(const Vec3& low, const Vec3& high, std::uint32_t n) {
  std::vector<mesh::Corners> triangles;
  for (std::size_t side = 0; side < 6; ++side) {
    add_grid(triangles, n, [&](std::uint32_t i, std::uint32_t j) {
      Vec3 steps{};
      steps[side / 2] = side % 2 == 0 ? n : 0;
      steps[(side / 2 + 1 + side % 2) % 3] = i;
      steps[(side / 2 + 2 - side % 2) % 3] = j;
      for (std::size_t k = 0; k < 3; ++k) steps[k] = (low[k] * (n - steps[k]) + high[k] * steps[k]) / n;
      return steps;
    });
  }
  return welded(triangles);
}

Surface ball_surface(double radius, int levels) {
  std::vector<mesh::Corners> triangles;
  for (int k = 0; k < 8; ++k) {
    const Vec3 sign{1.0 - 2 * (k & 1), 1.0 - (k & 2), 1.0 - (k & 4) / 2.0};
    triangles.push_back({Vec3{sign[0], 0, 0}, Vec3{0, sign[1], 0}, Vec3{0, 0, sign[2]}});
    if (sign[0] * sign[1] * sign[2] < 0) std::swap(triangles.back()[0], triangles.back()[1]);
  }
  for (int level = 0; level < levels; ++level) {
    for (const auto& [a, b, c] : std::exchange(triangles, {})) {
      const mesh::Corners m{normalized(a + b), normalized(b + c), normalized(c + a)};
      triangles.insert(triangles.end(), {{a, m[0], m[2]}, {b, m[1], m[0]}, {c, m[2], m[1]}, m});
    }
  }
  Surface surface = welded(triangles);
  for (Vec3& point : surface.points) point = radius * point;
  return surface;
}

Surface torus_surface(double major, double minor, std::uint32_t n) {
  std::vector<mesh::Corners> triangles;
  add_grid(triangles, n, [&](std::uint32_t i, std::uint32_t j) {
    const double u = 2 * std::numbers::pi * (i % n) / n;
    const double v = 2 * std::numbers::pi * (j % n) / n;
    const double distance = major + minor * std::cos(v);
    return Vec3{distance * std::cos(u), distance * std::sin(u), minor * std::sin(v)};
  });
  return welded(triangles);
}

}  // namespace cleave::test
