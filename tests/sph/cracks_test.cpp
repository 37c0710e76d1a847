#include <fmt/core.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <iostream>
#include <numbers>
#include <regex>

#include "support/brittle.h"
#include "system/cancellation.h"

namespace cleave::test {
namespace {

std::string plate(const std::string& settings) {
  return fmt::format(
      "[[body]]\nbox = [0.4, 0.04, 0.4]\nresolution = 24\nmethod = 'sph'\nmaterial = 'glass'\nsph = {{ {} }}",
      settings);
}

physics::Outcome struck(const std::string& scene, double energy = 200) {
  return Stage(scene).make_pieces()[0]->strike({{{{0.003, 0.02, 0.002}, {0, -2e6, 0}, 0.002}}, 1e-4, energy});
}

TEST(SphFracture, MoreGroupsGiveMoreCracks) {
  std::size_t pieces = 1;
  for (const int groups : {1, 3, 6}) {
    const physics::Outcome outcome = struck(plate(fmt::format("groups = {}, crumble = 0", groups)));
    EXPECT_EQ(outcome.cracks, groups);
    EXPECT_GT(outcome.pieces.size(), pieces);
    pieces = outcome.pieces.size();
  }
}

/// The direction of the one crack in the plate, from x towards z, in degrees from -90 to 90.
double crack_angle(const std::string& axes) {
  const physics::Outcome outcome =
      struck(plate("groups = 1, crumble = 0, kernel = { lengths = [0.09, 0.03, 0.03], axes = " + axes + " }"));
  const Surface crack = cracks_of(outcome.pieces.at(0)->surface());
  Vec3 normal{};
  for (std::size_t k = 0; k < crack.size(); ++k) normal += mesh::area_vector(crack.corners(k));
  return std::atan(-normal[0] / normal[2]) * 180 / std::numbers::pi;
}

TEST(SphFracture, TheCrackTurnsWithTheKernel) {
  const double first = crack_angle("[[1, 0, 0], [0, 1, 0], [0, 0, 1]]");
  const double second = crack_angle("[[1, 0, 1], [0, 1, 0], [-1, 0, 1]]");
  std::cout << "kernels at 0 and 45 degrees give cracks at " << first << " and " << second << "\n";
  EXPECT_NEAR(std::remainder(second - first, 180), 45, 10);
}

TEST(SphFracture, WithoutSubdivisionCracksGoAroundWholeParticles) {
  const auto cells = [](const std::string& scene) {
    std::size_t count = 0;
    for (const auto& piece : struck(scene).pieces) count += piece->mesh().size();
    return count;
  };
  const std::size_t whole = Stage(plate("")).make_pieces()[0]->mesh().size();
  EXPECT_EQ(cells(plate("subdivisions = 0")), whole);
  EXPECT_GT(cells(plate("subdivisions = 1")), whole + 1000);
}

TEST(SphFracture, APaneStaysInItsFrameAndALargerBallLeavesALargerHole) {
  std::vector<double> holes;
  for (const double radius : {0.02, 0.04}) {
    Stage stage("simulation = { duration = 0.002 }\n" + plate("energy_share = 0.0005, crumble = 2") +
                fmt::format(R"(
      load = [{{ relative_box = [[0, 0, 0], [0, 1, 1]], displacement = [0, 0, 0] }},
              {{ relative_box = [[1, 0, 0], [1, 1, 1]], displacement = [0, 0, 0] }},
              {{ relative_box = [[0, 0, 0], [1, 1, 0]], displacement = [0, 0, 0] }},
              {{ relative_box = [[0, 0, 1], [1, 1, 1]], displacement = [0, 0, 0] }}]
      [[body]]
      sphere = {}
      position = [0, 0.07, 0]
      velocity = [0, -150, 0]
      method = "rigid")",
                            radius));
    double held = 0;
    for (const rigid::Fragment* each : stage.run().fragments())
      held += each->piece->is_held() ? each->piece->mass().volume() : 0;
    holes.push_back(1 - held / stage.world().bodies()[0].volume);
    EXPECT_GT(stage.cracks(), 2);
  }
  EXPECT_GT(holes[0], 0);
  EXPECT_GT(holes[1], 2 * holes[0]);
  EXPECT_LT(holes[1], 0.2);
}

TEST(SphFracture, ARegionHasItsOwnDensity) {
  Stage stage(plate("") + "\nregion = [{ relative_box = [[0.5, 0, 0], [1, 1, 1]], material = 'pmma' }]");
  EXPECT_NEAR(stage.make_pieces()[0]->mass().mass() / (0.0032 * (2500 + 1190)), 1, 0.02);
}

TEST(SphFracture, BoundaryParticlesCarryABody) {
  Stage stage("simulation = { duration = 0.3, ground = -0.04 }\n" + plate("collision = 'particles'"));
  EXPECT_GT(stage.fragments()[0]->piece->balls().size(), 100);
  EXPECT_NEAR(stage.run().fragments()[0]->after.pose.translation[1], -0.02, 0.012);
}

TEST(SphFracture, ABadKernelIsRefusedWithASizeThatDoes) {
  for (const auto& [lengths, cause] :
       {std::pair("[0.1, -0.1, 0.1]", "not positive definite"), std::pair("[0.001, 0.002, 0.001]", "too small")}) {
    std::string message;
    try {
      Stage(plate(fmt::format("kernel.lengths = {}", lengths))).make_pieces();
    } catch (const InputError& error) {
      message = error.what();
    }
    EXPECT_THAT(message, testing::HasSubstr(cause));
    std::smatch advice;
    ASSERT_TRUE(std::regex_search(message, advice, std::regex("(lengths = .*) would do")));
    EXPECT_GT(struck(plate("kernel." + advice[1].str())).cracks, 0);
  }
}

TEST(SphFracture, AnImpactIsCancelledWithOrWithoutSubdivision) {
  for (const char* settings : {"subdivisions = 0", "subdivisions = 1"}) {
    const physics::Pieces pieces = Stage(plate(settings)).make_pieces();
    std::stop_source stop;
    stop.request_stop();

    const system::CancellationScope scope(stop.get_token());
    EXPECT_THROW(pieces[0]->strike({{{{0, 0.02, 0}, {0, -2e6, 0}, 0.002}}, 1e-4, 200}), Cancelled) << settings;
  }
}

}  // namespace
}  // namespace cleave::test
