#include "mesh/simplex.h"

#include <algorithm>
#include <numbers>
#include <numeric>

#include "math/vector.h"

namespace cleave::mesh {
namespace {

double angle_between(const Vec3& u, const Vec3& v) {
  return std::atan2(norm(cross(u, v)), dot(u, v)) * 180 / std::numbers::pi;
}

/// In degrees: between a triangle's edges, or between a tetrahedron's faces.
double smallest_angle(std::array<Vec3, 4> p, int dimension) {
  double smallest = 180;
  for (int turn = 0; turn < 3; ++turn) {
    if (dimension == 2) smallest = std::min(smallest, angle_between(p[1] - p[0], p[2] - p[0]));
    // At the edge between the first two vertices, and at the one opposite.
    for (int k = 0; dimension == 3 && k < 4; k += 2) {
      const Vec3 edge = p[k + 1] - p[k];
      smallest = std::min(smallest, angle_between(cross(edge, p[2 - k] - p[k]), cross(edge, p[3 - k] - p[k])));
    }
    std::rotate(p.begin(), p.begin() + 1, p.begin() + 3);
  }
  return smallest;
}

std::optional<Spread> spread_of(const std::vector<double>& values) {
  if (values.empty()) return std::nullopt;
  return Spread{std::ranges::min(values), std::accumulate(values.begin(), values.end(), 0.0) / values.size(),
                std::ranges::max(values)};
}

}  // namespace

std::optional<std::array<Dart, 4>> simplex_corners(const GMap& map, Dart dart) {
  const auto turns_thrice = [&](Dart start, int i) {
    Dart here = start;
    for (int k = 0; k < 3; ++k) {
      here = map.alpha(i + 1, map.alpha(i, here));
      if ((here == start) != (k == 2) || map.is_free(i, here) || map.is_free(i + 1, here)) return false;
    }
    return true;
  };

  const Dart second = map.alpha(0, dart);
  const Dart third = map.alpha(0, map.alpha(1, dart));
  if (map.dimension() == 2)
    return turns_thrice(dart, 0) ? std::optional(std::array{dart, second, third, third}) : std::nullopt;

  const std::array corners{dart, second, third, map.alpha(0, map.alpha(1, map.alpha(2, dart)))};
  const auto is_right = [&](Dart corner) {
    return turns_thrice(corner, 1) && turns_thrice(corner, 0) && turns_thrice(map.alpha(2, corner), 0);
  };
  const bool fits = std::ranges::all_of(corners, is_right) && turns_thrice(map.alpha(2, map.alpha(1, second)), 0);
  return fits ? std::optional(corners) : std::nullopt;
}

Quality measure_quality(const GMap& map) {
  const int n = map.dimension();
  const std::vector<std::uint32_t> vertex_of = map.label_cells(Orbit::vertex(n));
  std::vector<double> valences;
  for (const Dart edge : map.cells(Orbit::edge(n))) {
    for (const Dart end : {edge, map.alpha(0, edge)}) {
      valences.resize(std::max<std::size_t>(valences.size(), vertex_of[end.index] + 1));
      ++valences[vertex_of[end.index]];
    }
  }

  std::vector<double> angles;
  if (map.find_embedding("position")) {
    const Column<const Vec3> position = map.column<Vec3>("position");
    for (const Dart cell : map.cells(Orbit::cell(n))) {
      const auto corners = simplex_corners(map, cell);
      if (!corners) continue;
      std::array<Vec3, 4> points{};
      std::ranges::transform(*corners, points.begin(), [&](Dart corner) { return position[corner]; });
      angles.push_back(smallest_angle(points, n));
    }
  }
  return {spread_of(angles), spread_of(valences)};
}

}  // namespace cleave::mesh
