#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "support/brittle.h"
#include "support/specimens.h"
#include "system/cancellation.h"

namespace cleave::test {
namespace {

double mean_opening_intensity(const std::string& mode, const std::string& disc) {
  Stage stage(
      bem_cube(fmt::format("mode = '{}', max_steps = 0, triangles = 200, crack_edge = 0.04, voxel = 0.02", mode),
               fmt::format("crack = [{{ disc = {} }}]{}", disc, pulled_faces)));
  double sum = 0;
  for (const physics::FrontPoint& point : stage.run().initial_front()) sum += point.intensity[0];
  return sum / static_cast<double>(stage.initial_front().size());
}

TEST(FastBem, EstimatesTheIntensityOfACentralAndOfAnEdgeCrack) {
  for (const std::string disc : {"{ radius = 0.1 }", "{ radius = 0.35 }", "{ radius = 0.15, centre = [-0.5, 0, 0] }"}) {
    EXPECT_NEAR(mean_opening_intensity("fast", disc) / mean_opening_intensity("full", disc), 1, 0.25) << disc;
  }
}

TEST(FastBem, EveryModePartsTheCubeAlongAFlatCrack) {
  for (const std::string mode : {"mode = 'fast'", "mode = 'hybrid', switch_at = 100"}) {
    Stage stage(bem_cube(mode + ", max_cracks = 0, triangles = 200, crack_edge = 0.05, voxel = 0.02",
                         "crack = [{ disc = { radius = 0.1, centre = [0, 0.004, 0] } }]" + pulled_faces));
    ASSERT_EQ(stage.run().count(), 2) << mode;
    const math::Bounds crack = math::bounds(cracks_of(stage.surface(0)).points);
    EXPECT_LT(crack.high[1] - crack.low[1], 0.05) << mode;
  }
}

/// Its own weight bends it with 3 rho g L^2 / (4 h), which is 0.58 MPa.
TEST(BemImpacts, AWeakBarBreaksUnderItsOwnWeightAndAStrongOneDoesNot) {
  for (const double strength : {2e5, 1.5e6}) {
    Stage stage(fmt::format(R"(simulation = {{ duration = 0.1 }}
      [[body]]
      box = [2, 0.1, 0.15]
      method = "bem"
      material = {{ young = 2.5e10, density = 2300, strength = {}, toughness = {} }}
      [[body]]
      box = [0.1, 0.4, 0.3]
      position = [-0.95, -0.25, 0]
      fixed = true
      copies = [{{ position = [0.95, -0.25, 0] }}])",
                            strength, 0.05 * strength));
    EXPECT_EQ(stage.run().count() > 1, strength < 5.8e5);
  }
}

TEST(BemImpacts, ACrackLeftByOneImpactGrowsAtTheNext) {
  physics::Pieces pieces = Stage(R"([[body]]
    box = [1, 0.3, 0.3]
    method = "bem"
    material = { young = 2.5e10, density = 2300, strength = 3e6, toughness = 2e5 }
    bem = { max_cracks = 1, max_steps = 3, crack_edge = 0.03, compression = 1000 })")
                               .make_pieces();
  const physics::Impact bending{
      {{{0, 0.15, 0}, {0, -2e5, 0}, 0.1}, {{-0.45, -0.15, 0}, {0, 1e5, 0}, 0.1}, {{0.45, -0.15, 0}, {0, 1e5, 0}, 0.1}},
      1e-3};
  pieces = pieces[0]->strike(bending).pieces;
  ASSERT_EQ(pieces.size(), 1);
  const double first = area(cracks_of(pieces[0]->surface()));
  EXPECT_GT(first, 0.005);

  // Now too weak to start a crack.
  physics::Impact weaker = bending;
  for (physics::Contact& contact : weaker.contacts) contact.force = 0.25 * contact.force;
  const physics::Outcome second = pieces[0]->strike(weaker);
  EXPECT_EQ(second.cracks, 0);
  EXPECT_FALSE(second.seconds.contains("coarse mesh"));  // it has kept its parent's matrices
  ASSERT_FALSE(second.pieces.empty());
  EXPECT_GT(area(cracks_of(second.pieces[0]->surface())), 1.5 * first);
}

TEST(BemImpacts, APieceThatCannotBeSolvedStaysWholeWithAWarning) {
  const physics::Pieces pieces = Stage(dropped_block(0, "method = 'bem'")).make_pieces();
  const physics::Outcome outcome = pieces[0]->strike({{{{0, -0.1, 0}, {0, std::nan(""), 0}}}, 1e-3});
  EXPECT_THAT(outcome.warnings, testing::ElementsAre(testing::HasSubstr("stays whole")));
  EXPECT_TRUE(outcome.pieces.empty());
  EXPECT_EQ(pieces[0]->weakest(), std::nullopt);
  EXPECT_NEAR(pieces[0]->mass().volume(), 0.012, 1e-12);
}

TEST(BemCancellation, AStaticRunStopsBeforeItsNextFrame) {
  for (const std::string settings : {"mode = 'full'", "mode = 'fast'", "fine_frames = 'substeps'"}) {
    const physics::Pieces pieces = Stage(bem_cube(settings + ", triangles = 100, crack_edge = 0.1, voxel = 0.04",
                                                  "crack = [{ disc = { radius = 0.2 } }]" + pulled_faces))
                                       .make_pieces();
    std::stop_source stop;
    const system::CancellationScope scope(stop.get_token());

    int frames = 0;
    const auto stop_at_second = [&](double /*time*/, const mesh::CellList& /*mesh*/) {
      ++frames;
      if (frames == 2) stop.request_stop();
    };
    EXPECT_THROW(pieces[0]->load({stop_at_second}), Cancelled) << settings;
    EXPECT_EQ(frames, 2) << settings;
  }
}

TEST(BemCancellation, AnImpactThatIsCancelledIsNoFailureOfThePiece) {
  const physics::Pieces pieces = Stage(dropped_block(0, "method = 'bem'")).make_pieces();
  std::stop_source stop;
  stop.request_stop();
  const system::CancellationScope scope(stop.get_token());

  EXPECT_THROW(pieces[0]->strike({{{{0, -0.1, 0}, {0, 1e3, 0}}}, 1e-3}), Cancelled);
  EXPECT_NE(pieces[0]->weakest(), std::nullopt);
}

}  // namespace
}  // namespace cleave::test
