#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <iostream>
#include <numbers>
#include <set>

#include "methods/detail/continuous_collision.h"
#include "methods/detail/flow.h"
#include "methods/detail/refine.h"
#include "support/brittle.h"
#include "support/solids.h"

namespace cleave::detail {
namespace {

/// Two blocks that meet at this height, with a bump in the middle.
std::vector<Surface> halves(double height, double bump = 0, const Vec3& corner = {1, 1, 1}) {
  std::vector<Surface> pieces{test::box_surface({}, {corner[0], height, corner[2]}, 4),
                              test::box_surface({0, height, 0}, corner, 4)};
  for (Surface& piece : pieces) {
    for (Vec3& point : piece.points) {
      if (point == Vec3{0.5, height, 0.5}) point[1] += bump;
    }
  }
  return pieces;
}

Refined refined(const std::vector<Surface>& pieces, const Settings& settings) {
  return refine(overlay(pieces).value(), settings, test::standard_module);
}

/// The share of a crack's area at which `test` holds.
double share_of(const Surface& crack, const std::function<bool(const Vec3&)>& test) {
  double sum = 0;
  for (std::size_t k = 0; k < crack.size(); ++k)
    sum += test(mesh::centroid(crack.corners(k))) ? norm(mesh::area_vector(crack.corners(k))) : 0;
  return sum / area(crack);
}

TEST(Flow, HasTheGradientOfItsEnergy) {
  const physics::Field psi = [](const Vec3& x) { return 2 + std::sin(3 * x[0]) * x[1] + x[2] * x[2]; };
  const Surface surface = test::torus_surface(1, 0.4, 5);
  std::vector<StrengthSample> samples(surface.points.size());
  std::ranges::transform(surface.points, samples.begin(),
                         [&](const Vec3& x) { return StrengthSample{psi(x), physics::gradient(psi, x, 1e-6)}; });
  const std::vector<RingSums> found = ring_sums(surface.triangles, surface.points, samples);
  for (std::size_t point = 0; point < surface.points.size(); ++point) {
    const physics::Field energy = [&](const Vec3& place) {
      Surface moved = surface;
      moved.points[point] = place;
      double sum = 0;
      for (std::size_t k = 0; k < moved.size(); ++k) {
        const auto [a, b, c] = moved.corners(k);
        sum += norm(mesh::area_vector({a, b, c})) * (psi(a) + psi(b) + psi(c)) / 3;
      }
      return sum;
    };
    EXPECT_LT(norm(found[point].gradient - physics::gradient(energy, surface.points[point], 1e-6)), 1e-7);
  }
}

TEST(Flow, ACollisionIsFoundInTheMiddleOfAMove) {
  const std::vector<Vec3> from{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0.2, 0.2, 1}, {0.3, 0.2, 1}, {0.2, 0.3, 1.1}};
  std::vector<Vec3> to = from;
  for (const double drop : {0.9, 3.0}) {
    for (std::size_t k = 3; k < 6; ++k) to[k][2] = from[k][2] - drop;
    EXPECT_EQ(triangles_collide({0, 1, 2}, {3, 4, 5}, from, to), drop > 1);
  }
}

TEST(Flow, FlattensABumpInAConstantField) {
  const Refined result = refined(halves(0.5, 0.1), {[](const Vec3&) { return 1.0; }, 0.3, 0, 2000});
  const math::Bounds box = math::bounds(test::cracks_of(result.pieces[0]).points);
  EXPECT_LT(box.high[1] - box.low[1], 0.01);
}

TEST(Flow, MovesAPlaneIntoAWeakLayerNearby) {
  const physics::Field layer = [](const Vec3& x) { return 1 - 0.9 * std::exp(-std::pow((x[1] - 0.55) / 0.03, 2)); };
  const Refined result = refined(halves(0.5), {layer, 0.2, 0.1, 2000});
  for (const Vec3& point : test::cracks_of(result.pieces[0]).points) EXPECT_NEAR(point[1], 0.55, 0.01);
}

TEST(Flow, FollowsTheMortarOfAWall) {
  std::vector<Surface> pieces = halves(0.5, 0, {1, 1, 0.15});
  for (Surface& piece : pieces) {
    for (Vec3& point : piece.points) point[1] += 0.5 * (point[0] - 0.45) * (1 - 2 * std::abs(point[1] - 0.5));
  }
  const physics::Field brick = physics::make_pattern({"brick", 0.1});
  // Within a tenth of a brick's height from a joint.
  const auto is_mortar = [](const Vec3& x) {
    const double along = 5 * x[0] + std::floor(10 * x[1]) / 2;
    return std::abs(std::remainder(10 * x[1], 1)) < 0.1 || std::abs(std::remainder(along, 1)) < 0.05;
  };
  const Refined flat = refined(pieces, {[](const Vec3&) { return 1.0; }, 0.1, 0.3, 5000});
  const Refined result = refined(pieces, {brick, 0.1, 0.3, 5000});
  const double share = share_of(test::cracks_of(result.pieces[0]), is_mortar);
  const double before = share_of(test::cracks_of(flat.pieces[0]), is_mortar);
  std::cout << "in the mortar: " << before << " without the field, " << share << " with it\n";
  EXPECT_GT(share, 0.8);
  EXPECT_LT(before, 0.5);
}

class DetailedPieces : public testing::TestWithParam<std::string> {};

TEST_P(DetailedPieces, AreSoundAndFitExactly) {
  test::Stage stage(test::dropped_block(6, GetParam() + R"(
    resolution = 6
    smallest_piece = 0.4
    region = [{ relative_box = [[0, 0, 0], [1, 1, 1]], strength = 2e5 }])"));
  std::vector<Surface> pieces;
  for (const rigid::Fragment* each : stage.run().fragments()) pieces.push_back(each->piece->surface());
  ASSERT_GT(pieces.size(), 2);
  const Refined result = refined(pieces, {physics::make_pattern({"marble", 0.05}), 0.05, 0.3, 12'000});
  ASSERT_EQ(result.pieces.size(), pieces.size());
  EXPECT_NEAR(result.triangles, 12'000, 1500);
  double sum = 0;
  std::map<std::set<Vec3>, int> sides;
  for (const Surface& piece : result.pieces) {
    EXPECT_TRUE(is_closed_manifold(piece));
    EXPECT_THAT(self_intersections(piece), testing::IsEmpty());
    sum += volume(piece);
    const Surface crack = test::cracks_of(piece);
    for (std::size_t k = 0; k < crack.size(); ++k)
      ++sides[{crack.corners(k)[0], crack.corners(k)[1], crack.corners(k)[2]}];
  }
  EXPECT_NEAR(sum / 0.012, 1, 0.005);
  EXPECT_TRUE(std::ranges::all_of(sides, [](const auto& side) { return side.second == 2; }));
}

INSTANTIATE_TEST_SUITE_P(Detail, DetailedPieces,
                         testing::Values("method = 'fem'\nfem = { cycles = 0, max_cracks = 3 }",
                                         "method = 'sph'\nsph = { groups = 2, crumble = 0 }"),
                         [](const auto& each) { return each.param.substr(10, 3); });

TEST(Exterior, ADetailedOneReplacesTheCoarseOne) {
  const auto bulged = [](Vec3 point) {
    point[0] += 0.04 * point[0] * std::sin(std::numbers::pi * point[1]) * std::sin(std::numbers::pi * point[2]);
    return point;
  };
  Settings settings{physics::make_pattern({"noise", 0.3}), 0.3, 0.3, 4000, test::box_surface({}, {1, 1, 1}, 24)};
  std::ranges::transform(settings.exterior->points, settings.exterior->points.begin(), bulged);
  const Refined result = refined(halves(0.5), settings);
  EXPECT_NEAR(volume(result.pieces[0]) + volume(result.pieces[1]), volume(*settings.exterior), 5e-4);
  for (const Surface& piece : result.pieces) EXPECT_TRUE(is_closed_manifold(piece));
  settings.exterior = test::ball_surface(3, 2);
  EXPECT_THROW(refined(halves(0.5), settings), InputError);
}

}  // namespace
}  // namespace cleave::detail
