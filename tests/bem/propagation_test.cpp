#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <iostream>
#include <nlohmann/json.hpp>
#include <numbers>

#include "mesh/export_map.h"
#include "meshing/level_set.h"
#include "support/brittle.h"
#include "support/environment.h"
#include "support/specimens.h"

namespace cleave::test {
namespace {

using std::numbers::pi;
using testing::AllOf;
using testing::HasSubstr;
using testing::ThrowsMessage;

const std::string coarse = "mode = 'full', max_cracks = 0, triangles = 200, crack_edge = 0.06, voxel = 0.015";

/// Kassir and Sih's factors, for a penny of radius a whose normal is at an angle to a tension s.
TEST(BemCracks, APennyHasItsClosedFormIntensities) {
  for (const double angle : {0.0, pi / 4}) {
    const Vec3 normal{std::sin(angle), std::cos(angle), 0};
    Stage stage(bem_cube("mode = 'full', max_steps = 0, triangles = 200, crack_edge = 0.0125, voxel = 0.006",
                         fmt::format("crack = [{{ disc = {{ radius = 0.1, normal = [{}, {}, 0] }} }}]{}", normal[0],
                                     normal[1], pulled_faces)));
    const double unit = 2e7 * std::sqrt(0.1 / pi);
    const double shear = 2 * unit * normal[0] * normal[1] / (2 - 0.327);
    const Vec3 peaks{unit * normal[1] * normal[1], shear, (1 - 0.327) * shear};
    Vec3 worst{};
    ASSERT_GT(stage.run().initial_front().size(), 30);
    for (const auto& [position, intensity] : stage.initial_front()) {
      const double across = position[2] / norm(position);
      const Vec3 exact{peaks[0], peaks[1] * std::sqrt(1 - across * across), peaks[2] * std::abs(across)};
      for (std::size_t k = 0; k < 3; ++k)
        worst[k] = std::max(worst[k], std::abs(std::abs(intensity[k]) - exact[k]) / (angle > 0 ? peaks[k] : unit));
    }
    std::cout << "worst errors " << worst[0] << ", " << worst[1] << ", " << worst[2] << "\n";
    EXPECT_LT(std::ranges::max(worst), 0.05);
  }
}

/// Pure shear on a penny is pure mode II at the two ends of the diameter along it.
TEST(BemCracks, PureModeTwoKinksAtSeventyDegrees) {
  Stage stage(
      bem_cube("mode = 'full', max_cracks = 0, max_steps = 1, triangles = 200, crack_edge = 0.03, "
               "voxel = 0.006, compression = 1000",
               R"(crack = [{ disc = { radius = 0.2 } }]
    load = [{ relative_box = [[0, 0, 0], [1, 0, 1]], traction = [-2e7, 0, 0] },
            { relative_box = [[0, 1, 0], [1, 1, 1]], traction = [2e7, 0, 0] },
            { relative_box = [[0, 0, 0], [0, 1, 1]], traction = [0, -2e7, 0] },
            { relative_box = [[1, 0, 0], [1, 1, 1]], traction = [0, 2e7, 0] }])"));
  Vec3 tip{};
  for (const Vec3& point : stage.run().fragments()[0]->piece->mesh().points) {
    if (norm(point) < 0.4 && point[0] > 0.1 && point[1] < tip[1]) tip = point;
  }
  const double kink = std::atan2(-tip[1], std::hypot(tip[0], tip[2]) - 0.2) * 180 / pi;
  std::cout << "kink " << kink << "\n";
  EXPECT_NEAR(kink, 70.5, 3);
}

TEST(BemCracks, AnInclinedCrackTurnsAcrossTheLoadAndPartsTheBody) {
  Stage stage(bem_cube(coarse, "crack = [{ disc = { radius = 0.12, normal = [1, 1, 0] } }]" + pulled_faces));
  ASSERT_EQ(stage.run().count(), 2);
  const Surface crack = cracks_of(stage.surface(0));
  Vec3 outer{};
  for (std::size_t k = 0; k < crack.size(); ++k) {
    if (mesh::centroid(crack.corners(k))[0] > 0.25) outer += mesh::area_vector(crack.corners(k));
  }
  EXPECT_GT(std::abs(normalized(outer)[1]), std::cos(15 * pi / 180));
  EXPECT_TRUE(stage.is_closed());
  EXPECT_LT(stage.volume_error(), 1e-3);
}

TEST(BemCracks, BelowTheToughnessNothingGrowsAndTheCrackStaysInside) {
  const double intensity = 2e7 * std::sqrt(0.2 / pi);
  const std::string penny = "crack = [{ disc = { radius = 0.2, centre = [0, 0.004, 0] } }]" + pulled_faces;
  Stage tough(bem_cube(coarse, penny, 1.15 * intensity));
  ASSERT_EQ(tough.run().count(), 1);
  EXPECT_NEAR(area(cracks_of(tough.surface(0))) / (2 * pi * 0.04), 1, 0.15);
  EXPECT_EQ(Stage(bem_cube(coarse, penny, 0.85 * intensity)).run().count(), 2);
}

TEST(BemCracks, AStrongChainLinkGetsTwoCracksAndAWeakOneMore) {
  Stage stage(read_file(source_dir() / "examples/chain_links.toml"));
  stage.world().load(0, {});
  stage.world().load(1, {});
  EXPECT_EQ(stage.cracks(0), 2);
  EXPECT_GT(stage.cracks(1), 2);
  EXPECT_LT(stage.volume_error(1), 0.01);
}

TEST(BemCracks, GrainsRoughenACrack) {
  const auto tilt = [](const std::string& field) {
    Stage stage(
        bem_cube(coarse, "crack = [{ disc = { radius = 0.12, centre = [0, 0.004, 0] } }]\n" + field + pulled_faces));
    const Surface crack = cracks_of(stage.run().surface(0));
    double sum = 0;
    for (std::size_t k = 0; k < crack.size(); ++k) sum += std::abs(mesh::area_vector(crack.corners(k))[0]);
    return sum;
  };
  EXPECT_GT(tilt("toughness_field = { pattern = 'grains', size = 0.1, range = [0.5, 1] }"), 3 * tilt(""));
}

TEST(BemCracks, SlowMotionFramesAndLevelSetsAreWritten) {
  const TempDir folder;
  const std::string scene = folder.write(
      "scene.toml", bem_cube("mode = 'full', max_cracks = 0, triangles = 200, crack_edge = 0.1, voxel = 0.025, "
                             "max_steps = 2, fine_frames = 'substeps', level_sets = true, opening = 10",
                             "crack = [{ disc = { radius = 0.2 } }]" + pulled_faces));
  const Outcome outcome = run_cleave({"run", scene, "-o", folder / "run", "--json"});
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  const nlohmann::json body = nlohmann::json::parse(outcome.out)["bodies"][0];
  ASSERT_GE(body["frames"].size(), 9);
  double last = 0;
  for (std::size_t k = 0; k < 9; ++k) {
    const double area = mesh::measure(mesh::export_map(read_mesh(folder.path() / "run" / body["frames"][k])));
    EXPECT_GT(area, last) << k;
    last = area;
  }
  const auto cracks = meshing::read_vdb_field(read_file(folder.path() / "run" / body["volumes"].back()));
  EXPECT_LT(cracks({0.25, 0, 0}), 0);
  EXPECT_GT(cracks({0.25, 0.1, 0}), 0);
}

TEST(BemCracks, WhatCannotWorkIsRefusedWithAValueThatWould) {
  const auto refusal = [](const std::string& settings, const std::string& more, const auto& matcher) {
    EXPECT_THAT([&] { Stage(bem_cube(settings, more)).world(); }, ThrowsMessage<InputError>(matcher));
  };
  refusal("", "load = [{ box = [[2, 2, 2], [3, 3, 3]], traction = [0, 1, 0] }]",
          AllOf(HasSubstr("selects no"), HasSubstr("spans [-0.5, -0.5, -0.5]")));
  refusal("", "crack = [{ disc = { radius = 0.1, centre = [3, 0, 0] } }]" + pulled_faces,
          AllOf(HasSubstr("outside the body"), HasSubstr("would do")));
  refusal("voxel = 1e-6", pulled_faces, AllOf(HasSubstr(" GB"), HasSubstr("would do")));
}

/// Those of Hahn's own meshes, with the outcomes of his program.
class AuthorsCases : public testing::Test {
 protected:
  void SetUp() override {
    if (!shared_file("meshes/edge_crack.elements")) GTEST_SKIP() << "the shared meshes are absent";
  }
  static std::unique_ptr<Stage> run(const std::string& name) {
    auto stage = std::make_unique<Stage>(authors_case(name, *shared_file("meshes"), 0.01));
    stage->run();
    return stage;
  }
  /// The heights of the crack's points that lie within a range of y.
  static math::Bounds crack_between(Stage& stage, double from, double to) {
    math::Bounds box;
    for (const Vec3& point : cracks_of(stage.surface(0)).points) {
      if (point[1] > from && point[1] < to) box.add(point);
    }
    return box;
  }
};

TEST_F(AuthorsCases, ModeOneIsFlatAndCompressionDoesNotBreakThrough) {
  const auto stage = run("mode I");
  ASSERT_EQ(stage->count(), 2);
  const math::Bounds crack = crack_between(*stage, -1, 1);
  EXPECT_LT(crack.high[2] - crack.low[2], 0.04);
  EXPECT_EQ(run("compression")->count(), 1);
}

TEST_F(AuthorsCases, ModeTwoLeavesByTheBottom) {
  const auto stage = run("mode II");
  const math::Bounds crack = crack_between(*stage, -1, 1);
  EXPECT_LT(crack.low[2], -0.47);
  EXPECT_NEAR(crack.high[1], 0.36, 0.1);
}

TEST_F(AuthorsCases, ModeThreeTwists) {
  const math::Bounds first_step = crack_between(*run("mode III"), -0.12, -0.08);
  EXPECT_GT(first_step.high[2], 0.02);
  EXPECT_LT(first_step.low[2], -0.02);
}

TEST_F(AuthorsCases, TheCubesCrackDescendsToTheWeakLayer) {
  const auto stage = run("cube");
  EXPECT_EQ(stage->count(), 2);
  EXPECT_NEAR(crack_between(*stage, -1, 1).low[2], -0.21, 0.08);
}

TEST_F(AuthorsCases, TheNotchedBarBreaksAtItsNotch) {
  const auto stage = run("notched bar");
  ASSERT_GE(stage->count(), 2);
  EXPECT_NEAR(volume(stage->surface(0)) / volume(stage->surface(1)), 1, 0.15);
  EXPECT_LT(stage->volume_error(), 0.01);
}

}  // namespace
}  // namespace cleave::test
