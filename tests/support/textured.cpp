#include "support/textured.h"

#include <algorithm>
#include <cmath>

#include "math/vector.h"

namespace cleave::test {
namespace {

Vec3 centre_of(const GMap& map, Dart dart, Orbit orbit) {
  const std::vector<Dart> darts = map.orbit(dart, orbit);
  Vec3 sum{};
  for (const Dart each : darts) sum += map.column<Vec3>("position")[each];
  return (1.0 / static_cast<double>(darts.size())) * sum;
}

Uv expected_uv(const GMap& map, Dart corner, const std::function<int(const Vec3&)>& chart) {
  Uv uv = linear_uv(map.column<Vec3>("position")[corner]);
  if (chart) uv[0] += 10 * chart(centre_of(map, corner, Orbit::cell(map.dimension())));
  return uv;
}

}  // namespace

Uv linear_uv(const Vec3& point) { return {dot(point, {0.7, 0.2, -0.3}) + 0.1, dot(point, {-0.1, 0.9, 0.4}) - 0.2}; }

void add_uv(GMap& map, const std::function<int(const Vec3&)>& chart) {
  const Orbit corner = Orbit::corner(map.dimension());
  map.add_embedding({"uv", ValueType::Vec2, corner});
  for (const Dart dart : map.cells(corner)) map.column<Uv>("uv")[dart] = expected_uv(map, dart, chart);
}

double uv_error(const GMap& map, const std::function<int(const Vec3&)>& chart) {
  double worst = 0;
  for (const Dart dart : map.cells(Orbit::corner(map.dimension()))) {
    const Uv found = map.column<Uv>("uv")[dart];
    const Uv expected = expected_uv(map, dart, chart);
    const double error = std::hypot(found[0] - expected[0], found[1] - expected[1]);
    worst = std::isnan(error) ? HUGE_VAL : std::max(worst, error);
  }
  return worst;
}

std::vector<Dart> seams_of(const GMap& map) {
  const Column<const Uv> uv = map.column<Uv>("uv");
  std::vector<Dart> edges = map.cells(Orbit::edge(2));
  std::erase_if(edges, [&](Dart dart) {
    const Dart end = map.alpha(0, dart);
    return uv[dart] == uv[map.alpha(2, dart)] && uv[end] == uv[map.alpha(2, end)];
  });
  return edges;
}

double seam_length_in_uv(const GMap& map) {
  const Column<const Uv> uv = map.column<Uv>("uv");
  double length = 0;
  for (const Dart seam : seams_of(map)) {
    for (const Dart side : {seam, map.alpha(2, seam)}) {
      length += std::hypot(uv[side][0] - uv[map.alpha(0, side)][0], uv[side][1] - uv[map.alpha(0, side)][1]);
    }
  }
  return length;
}

double texture_area(const GMap& map) {
  const Column<const Uv> uv = map.column<Uv>("uv");
  double total = 0;
  for (const Dart face : map.cells(Orbit::face(2))) {
    double twice = 0;
    Dart dart = face;
    do {
      const Dart end = map.alpha(0, dart);
      twice += uv[dart][0] * uv[end][1] - uv[dart][1] * uv[end][0];
      dart = map.alpha(1, end);
    } while (dart != face);
    total += std::abs(twice) / 2;
  }
  return total;
}

bool is_oriented(const GMap& map) {
  for (const Dart dart : map.darts()) {
    for (int i = 0; i <= map.dimension(); ++i) {
      if (!map.is_free(i, dart) && map.is_forward(dart) == map.is_forward(map.alpha(i, dart))) return false;
    }
  }
  return true;
}

Vec3 face_area_vector(const GMap& map, Dart face) {
  const Column<const Vec3> position = map.column<Vec3>("position");
  Vec3 twice{};
  for (const Dart dart : map.orbit(face, Orbit::of({0, 1}))) {
    if (map.is_forward(dart)) twice += cross(position[dart], position[map.alpha(0, dart)]);
  }
  return 0.5 * twice;
}

double volume_inside(const GMap& map) {
  const Orbit side = Orbit::of({0, 1});
  double volume = 0;
  for (const Dart face : map.cells(side)) {
    if (map.dimension() == 3 && !map.is_free(3, face)) continue;
    volume += dot(centre_of(map, face, side), face_area_vector(map, face)) / 3;
  }
  return volume;
}

}  // namespace cleave::test
