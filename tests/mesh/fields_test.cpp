#include <gtest/gtest.h>

#include "meshing/level_set.h"
#include "physics/field.h"
#include "support/solids.h"

namespace cleave::material {
namespace {

Vec3 sample_point(int k) { return {3 * std::sin(k), 3 * std::cos(1.7 * k), 3 * std::sin(0.3 * k)}; }

TEST(Fields, EveryPatternVariesBetweenZeroAndOne) {
  for (const std::string_view name : physics::pattern_names()) {
    const physics::Field field = physics::make_pattern({std::string(name)});
    std::vector<double> values(2000);
    for (int k = 0; k < 2000; ++k) values[k] = field(sample_point(k));
    const auto [low, high] = std::ranges::minmax(values);
    EXPECT_GE(low, 0) << name;
    EXPECT_LE(high, 1) << name;
    EXPECT_GT(high - low, 0.5) << name;
  }
}

TEST(Fields, GrainsTileAndFollowTheSeed) {
  const physics::Field grains = physics::make_pattern({"grains", 0.5});
  const physics::Field others = physics::make_pattern({.name = "grains", .size = 0.5, .seed = 2});
  double difference = 0;
  for (int k = 0; k < 100; ++k) {
    EXPECT_NEAR(grains(sample_point(k)), grains(sample_point(k) + Vec3{32, -32, 64}), 1e-9);
    difference += std::abs(grains(sample_point(k)) - others(sample_point(k)));
  }
  EXPECT_GT(difference, 10);
}

TEST(Fields, AVdbFileGivesItsValuesInWorldSpace) {
  meshing::LevelSet ball("ball", 0.05);
  ball.set_solid(test::ball_surface(1, 4));
  const physics::Field field = meshing::read_vdb_field(ball.file());
  for (const double radius : {0.93, 1.0, 1.08}) EXPECT_NEAR(field(radius * normalized({1, 2, 3})), radius - 1, 0.005);
  EXPECT_THROW(meshing::read_vdb_field("not a grid"), InputError);
}

}  // namespace
}  // namespace cleave::material
