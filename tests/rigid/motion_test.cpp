#include <fmt/core.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "cleave/stopped.h"
#include "support/brittle.h"
#include "support/solids.h"

namespace cleave::test {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

Vec3 place_of(const rigid::Fragment& fragment) { return fragment.after.pose(fragment.piece->mass().centre()); }

TEST(RigidBodies, ABallBouncesWithItsRestitution) {
  Stage stage(R"(simulation = { duration = 0.1, ground = 0, gravity = [0, 0, 0], restitution = 0.6 }
    body = [{ sphere = 0.1, position = [0, 0.2, 0], velocity = [0, -5, 0], method = "rigid" }])");
  EXPECT_NEAR(stage.run().fragments()[0]->after.velocity[1], 3, 0.15);
}

TEST(RigidBodies, AnImpactIsWholeWhereverInAStepItComes) {
  for (int k = 0; k < 6; ++k) {
    Stage stage(fmt::format(
        R"(simulation = {{ duration = 0.02, time_step = 5e-4, ground = 0, gravity = [0, 0, 0], restitution = 0.3 }}
      body = [{{ box = [1, 1, 1], position = [0, {}, 0], velocity = [0, -8, 0], method = "rigid" }}])",
        0.53 + 0.0007 * k));
    EXPECT_NEAR(stage.run().fragments()[0]->after.velocity[1], 2.4, 0.1) << k;
  }
}

TEST(RigidBodies, ABlockSlidesAsFarAsCoulombSays) {
  Stage stage(R"(simulation = { duration = 1, ground = 0, friction = 0.4 }
    body = [{ box = [0.4, 0.1, 0.4], position = [0, 0.05, 0], velocity = [2, 0, 0], method = "rigid" }])");
  EXPECT_NEAR(place_of(*stage.run().fragments()[0])[0], 2 * 2 / (2 * 0.4 * 9.81), 0.015);
}

TEST(RigidBodies, AStackOfBoxesStandsStill) {
  Stage stage(R"(simulation = { duration = 0.5 }
    body = [{ box = [1, 0.1, 0.5], position = [0, 0.2, 0], method = "rigid", copies = [{ position = [0, 0.1, 0] }] },
            { box = [0.4, 0.1, 0.6], fixed = true }])");
  EXPECT_LT(norm(place_of(*stage.run().fragments()[0]) - Vec3{0, 0.2, 0}), 1e-3);
}

TEST(RigidBodies, ABulletDoesNotTunnelThroughAThinPlate) {
  Stage stage(R"(simulation = { duration = 0.1, gravity = [0, 0, 0] }
    body = [{ sphere = 0.004, position = [0, 0, -3.1], velocity = [0, 0, 900], method = "rigid" },
            { box = [1, 1, 0.003], fixed = true }])");
  EXPECT_LT(place_of(*stage.run().fragments()[0])[2], 0);
}

TEST(RigidBodies, AMovingRingFallsAroundAPost) {
  Stage stage(R"(simulation = { duration = 1, ground = 0 }
    body = [{ torus = [0.2, 0.04], position = [0, 0.6, 0], method = "rigid" },
            { cylinder = [0.08, 0.4], position = [0, 0.2, 0], fixed = true }])");
  EXPECT_NEAR(place_of(*stage.run().fragments()[0])[1], 0.04, 0.006);
}

/// Their bounds overlap from the start, and only its turning brings them together. With no rebound, the rod keeps
/// the share I / (I + m r^2) of its spin, where r is the post's distance.
TEST(RigidBodies, ASpinningRodStrikesAPost) {
  Stage stage(R"(simulation = { duration = 0.16, gravity = [0, 0, 0], restitution = 0, friction = 0, time_step = 2e-4 }
    body = [{ cylinder = [0.01, 1], rotation = [0, 0, -45], spin = [0, 0, 10], method = "rigid" },
            { cylinder = [0.01, 0.2], rotation = [90, 0, 0], position = [-0.2, 0.2, 0], fixed = true }])");
  EXPECT_NEAR(stage.run().fragments()[0]->after.spin[2], 10 * (1.0 / 12) / (1.0 / 12 + 0.08), 0.2);
}

TEST(RigidBodies, ABodyThatStartsInsideAnotherIsNamed) {
  Stage stage(R"(body = [{ name = "crate", box = [1, 1, 1], method = "rigid" },
                         { name = "pebble", sphere = 0.1, method = "rigid" }])");
  EXPECT_THAT([&] { stage.world(); }, ThrowsMessage<InputError>(HasSubstr("'pebble' starts inside body 'crate'")));
}

/// Any load is worth an analysis, and the first is cancelled.
class CancelledOnce : public physics::Piece {
 public:
  using Piece::Piece;

  std::optional<double> weakest() const override { return 1; }
  physics::Outcome strike(const physics::Impact& /*impact*/) override {
    if (was_cancelled_) return {};
    was_cancelled_ = true;
    throw Cancelled();
  }

 private:
  bool was_cancelled_ = false;
};

TEST(RigidBodies, ACancelledStepIsUndoneAndItsRestingLoadIsAnalysedLater) {
  rigid::World world({0, -9.81, 0}, 0, 1, {});
  physics::Pieces block;
  block.push_back(std::make_unique<CancelledOnce>(box_surface({-0.5, 0, -0.5}, {0.5, 1, 0.5}, 1), 1000));
  world.add({.name = "block"}, std::move(block), {});
  physics::Pieces table;
  table.push_back(std::make_unique<physics::Piece>(box_surface({-1, -1, -1}, {1, 0, 1}, 1), 1000));
  world.add({.name = "table", .is_driven = true}, std::move(table), {});

  double time = 0;
  Vec3 place{};
  const auto take_steps = [&] {
    for (int step = 0; step < 50; ++step) {
      time = world.time();
      place = place_of(world.fragments()[0]);
      world.step(0.005);
    }
  };
  ASSERT_THROW(take_steps(), Cancelled);
  EXPECT_EQ(world.time(), time);
  EXPECT_LT(norm(place_of(world.fragments()[0]) - place), 1e-12);
  EXPECT_EQ(world.bodies()[0].analyses, 0);

  take_steps();
  EXPECT_GT(world.bodies()[0].analyses, 0);
}

struct Totals {
  Vec3 momentum{}, angular_momentum{};
  double energy = 0;
};

Totals totals_of(const rigid::World& world, rigid::Motion rigid::Fragment::* when) {
  Totals sum;
  for (const rigid::Fragment& fragment : world.fragments()) {
    if (fragment.is_broken) continue;
    const rigid::Motion& motion = fragment.*when;
    const mesh::MassSum& mass = fragment.piece->mass();
    const Vec3 own = motion.pose.rotation * (mass.inertia() * (transposed(motion.pose.rotation) * motion.spin));
    sum.momentum += mass.mass() * motion.velocity;
    sum.angular_momentum += own + mass.mass() * cross(motion.pose(mass.centre()), motion.velocity);
    sum.energy += (mass.mass() * dot(motion.velocity, motion.velocity) + dot(own, motion.spin)) / 2;
  }
  return sum;
}

class EveryMethod : public testing::TestWithParam<std::string> {
 protected:
  static std::string method() { return fmt::format("method = '{}'\n", GetParam()); }
  /// Boundary elements' fragments are made of voxels.
  static double tolerance() { return GetParam() == "bem" ? 0.01 : 1e-6; }
};

TEST_P(EveryMethod, BreakingKeepsMomentumAndAddsNoEnergy) {
  Stage stage(R"(simulation = { gravity = [0, 0, 0] }
    [[body]]
    box = [0.4, 0.3, 0.08]
    material = "concrete"
    spin = [1, 2, 3]
    velocity = [0.5, 0, 0]
    )" + method() +
              R"(
    [[body]]
    sphere = 0.06
    position = [0.03, 0.02, -0.12]
    velocity = [0, 0, 12]
    method = "rigid")");
  Totals before;
  for (int step = 0; step < 20 && stage.count() == 1; ++step) {
    before = totals_of(stage.world(), &rigid::Fragment::after);
    stage.world().step(5e-4);
  }
  ASSERT_GT(stage.count(), 1);
  const Totals handed_on = totals_of(stage.world(), &rigid::Fragment::before);
  EXPECT_LT(norm(handed_on.momentum - before.momentum), tolerance() * norm(before.momentum));
  EXPECT_LT(norm(handed_on.angular_momentum - before.angular_momentum), tolerance() * norm(before.angular_momentum));
  EXPECT_NEAR(handed_on.energy / before.energy, 1, tolerance());
  for (int step = 0; step < 5; ++step) {
    const Totals after = totals_of(stage.world(), &rigid::Fragment::after);
    EXPECT_LT(norm(after.momentum - before.momentum), tolerance() * norm(before.momentum));
    EXPECT_LT(after.energy, before.energy * (1 + tolerance()));
    stage.world().step(5e-4);
  }
}

TEST_P(EveryMethod, AGentleDropAndRestBreakNothing) {
  Stage stage("simulation = { duration = 0.5, ground = 0 }\n[[body]]\nbox = [0.2, 0.1, 0.1]\nmaterial = 'stone'\n" +
              method() + "position = [0, 0.056, 0]\nrotation = [0, 0, 2]");
  EXPECT_EQ(stage.run().cracks(), 0);
  EXPECT_NEAR(place_of(*stage.fragments()[0])[1], 0.05, 1e-3);
}

TEST_P(EveryMethod, AHarderImpactGivesMorePiecesWhichAreClosedAndComplete) {
  const std::string settings = method() + "resolution = 9\nsmallest_piece = 0.2";
  Stage soft(dropped_block(2, settings));
  Stage hard(dropped_block(8, settings));
  EXPECT_GT(hard.run().count(), soft.run().count());
  EXPECT_GT(hard.count(), 3);
  EXPECT_TRUE(hard.is_closed());
  EXPECT_LT(hard.volume_error(), tolerance());
}

INSTANTIATE_TEST_SUITE_P(Brittle, EveryMethod, testing::Values("fem", "sph", "bem"),
                         [](const auto& each) { return each.param; });

TEST(RigidBodies, PiecesSettleWithoutPopping) {
  Stage stage(dropped_block(5, R"(method = "fem"
    resolution = 6
    smallest_piece = 0.2
    fem = { cycles = 0, max_cracks = 6 }
    region = [{ relative_box = [[0, 0, 0], [1, 1, 1]], strength = 2e5 }])"));
  stage.run();
  ASSERT_GT(stage.count(), 3);
  const auto energy = [&] {
    double sum = totals_of(stage.world(), &rigid::Fragment::after).energy;
    for (const rigid::Fragment* each : stage.fragments()) sum += 9.81 * each->piece->mass().mass() * place_of(*each)[1];
    return sum;
  };
  double lowest = energy();
  while (stage.world().time() < 3) {
    stage.world().step(1.0 / 300);
    ASSERT_LT(energy(), 1.02 * lowest) << stage.world().time();
    lowest = std::min(lowest, energy());
  }
  EXPECT_LT(totals_of(stage.world(), &rigid::Fragment::after).energy, 0.01 * lowest);
}

}  // namespace
}  // namespace cleave::test
