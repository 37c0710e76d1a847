#include <gtest/gtest.h>

#include <numbers>

#include "math/noise.h"
#include "rigid/convex_decomposition.h"
#include "rigid/hertz.h"
#include "rigid/support_mapping.h"
#include "support/solids.h"

namespace cleave::rigid {
namespace {

/// Integrates m x'' = -(4/3) E sqrt(R) x^1.5, for a steel ball on a rigid floor.
TEST(Hertz, TheDurationIsThatOfTheEquationOfMotion) {
  const double mass = 0.26;
  const double modulus = 2.2e11;
  const double radius = 0.02;
  double depth = 0;
  double deepest = 0;
  double speed = 3;
  double time = 0;
  while (depth >= 0) {
    speed -= 1e-9 * 4 / 3 * modulus * std::sqrt(radius) * std::pow(depth, 1.5) / mass;
    depth += 1e-9 * speed;
    deepest = std::max(deepest, depth);
    time += 1e-9;
  }
  const HertzImpact hertz = hertz_impact({1 / mass, 1 / modulus, 1 / radius}, {}, 3);
  EXPECT_NEAR(hertz.duration / time, 1, 3e-3);
  EXPECT_NEAR(hertz.radius / std::sqrt(radius * deepest), 1, 3e-3);
}

TEST(Hertz, ABallHasItsCurvature) {
  const mesh::TriangleTree ball(test::ball_surface(2, 5));
  EXPECT_NEAR(curvature_near(ball, {0, 2, 0}, {0, -1, 0}, 0.5), 0.5, 0.05);
}

TEST(SupportMapping, AgreesWithAPlainSearchForAnyNumberOfPoints) {
  const auto random_point = [](std::uint64_t k) {
    return math::unit_cube_point(math::mix(7, k)) - Vec3{0.7, 0.5, 0.2};
  };
  std::vector<Vec3> points;
  while (points.size() < 70) {
    points.push_back(random_point(points.size()));
    const SupportMapping support(points);
    for (std::uint64_t k = 100; k < 130; ++k) {
      const auto height = [&](const Vec3& point) { return dot(point, random_point(k)); };
      EXPECT_EQ(points.at(support.farthest(random_point(k))), std::ranges::max(points, {}, height));
    }
  }
}

TEST(ConvexDecomposition, LeavesTheHoleOfATorusOpenAndABoxWhole) {
  const std::vector<Hull> hulls = convex_decomposition(test::torus_surface(1, 0.25, 32), {0.06, 30});
  EXPECT_GE(hulls.size(), 6);
  for (const Hull& hull : hulls) {
    const Vec3 outwards = normalized(math::bounds(hull.corners).centre());
    for (const Vec3& corner : hull.corners) EXPECT_GT(dot(corner, outwards), 0.55);
  }
  EXPECT_EQ(convex_decomposition(test::box_surface({}, {3, 1, 2}, 4), {0.06, 30}).size(), 1);
}

}  // namespace
}  // namespace cleave::rigid
