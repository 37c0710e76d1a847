#include <fmt/core.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "support/brittle.h"
#include "support/environment.h"
#include "system/cancellation.h"

namespace cleave::test {
namespace {

/// Of concrete, whose strength is 3 MPa.
std::string pulled_bar(const std::string& shape, double traction) {
  return fmt::format(R"(simulation = {{ duration = 0 }}
    [[body]]
    {}
    method = "fem"
    material = "concrete"
    fem = {{ crack = "plane" }}
    load = [{{ relative_box = [[0, 0, 0], [1, 0, 1]], traction = [0, {}, 0] }},
            {{ relative_box = [[0, 1, 0], [1, 1, 1]], traction = [0, {}, 0] }}])",
                     shape, -traction, traction);
}

TEST(FemFracture, APulledBarBreaksOnceAcrossTheLoadAtItsStrength) {
  EXPECT_EQ(Stage(pulled_bar("box = [0.1, 0.5, 0.1]", 0.98 * 3e6)).run().count(), 1);
  Stage stage(pulled_bar("box = [0.1, 0.5, 0.1]", 1.02 * 3e6));
  ASSERT_EQ(stage.run().count(), 2);
  const math::Bounds crack = math::bounds(cracks_of(stage.surface(0)).points);
  EXPECT_LT(crack.high[1] - crack.low[1], 1e-3);
  EXPECT_NEAR(area(cracks_of(stage.surface(0))), 0.01, 1e-4);
}

TEST(FemFracture, ANotchedBarBreaksAtItsNotchAndIsCoarseElsewhere) {
  Stage stage(pulled_bar("lathe = [[0, 0], [0.05, 0], [0.05, 0.28], [0.035, 0.3], [0.05, 0.32], [0.05, 0.5], [0, 0.5]]",
                         2.3e6));
  const auto far_cells = [](const mesh::CellList& mesh) {
    std::size_t count = 0;
    for (std::size_t k = 0; k < mesh.size(); ++k)
      count += static_cast<std::size_t>(
          std::ranges::all_of(mesh.corners(k), [&](auto point) { return mesh.points[point][1] < 0.15; }));
    return count;
  };
  const std::size_t coarse = far_cells(stage.fragments()[0]->piece->mesh());
  ASSERT_EQ(stage.run().count(), 2);
  for (const Vec3& point : cracks_of(stage.surface(0)).points) EXPECT_NEAR(point[1], 0.3, 0.04);
  EXPECT_EQ(far_cells(stage.fragments()[0]->piece->mesh()), coarse);
}

/// The blow bends it with about thirty times its strength.
TEST(FemFracture, APlateThatIsOneCellThickBreaksInBending) {
  const physics::Pieces pieces =
      Stage("body = [{ box = [0.4, 0.1, 0.3], resolution = 3, method = 'fem', material = 'concrete' }]").make_pieces();
  EXPECT_GT(pieces[0]->strike({{{{0, -0.05, 0.1}, {0, 5e5, 0}}, {{0, -0.05, -0.1}, {0, 5e5, 0}}}, 4e-4}).cracks, 0);
}

TEST(FemFracture, AnImpactThatBreaksNothingLeavesTheMeshCoarse) {
  const physics::Pieces pieces = Stage(dropped_block(0, "method = 'fem'\nfem = { max_cracks = 0 }")).make_pieces();
  const std::size_t before = pieces[0]->mesh().size();
  const physics::Outcome outcome = pieces[0]->strike({{{{0, -0.1, 0}, {0, 1e6, 0}}}, 1e-3});
  EXPECT_GT(outcome.utilisation, 1);
  EXPECT_TRUE(outcome.seconds.contains("refine"));
  EXPECT_EQ(pieces[0]->mesh().size(), before);
}

TEST(FemFracture, FragmentsBreakAgainDownToTheSmallestPiece) {
  for (const double smallest : {0.02, 0.9}) {
    Stage stage(dropped_block(
        12, fmt::format("method = 'fem'\nsmallest_piece = {}\nresolution = 6\nfem = {{ max_cracks = 2, cycles = 0 }}\n"
                        "region = [{{ relative_box = [[0, 0, 0], [1, 1, 1]], strength = 2e5 }}]",
                        smallest)));
    const auto& all = stage.run().world().fragments();
    const auto second_breaks = std::ranges::count_if(all, [&](const rigid::Fragment& each) {
      return each.is_broken && each.piece->mass().volume() < 0.9 * all[0].piece->mass().volume();
    });
    EXPECT_EQ(second_breaks > 0, smallest < 0.9);
    EXPECT_LT(stage.volume_error(), 1e-9);
  }
}

TEST(FemFracture, AnOpenSurfaceIsClosedWithAWarningAndALineIsRefusedByName) {
  const TempDir folder;
  const auto scene = [&](const std::string& obj) {
    return fmt::format("[[body]]\nname = 'cup'\nmesh = '{}'\nmethod = 'fem'\nmaterial = 'glass'",
                       folder.write("cup.obj", obj));
  };
  Stage open(scene("v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 3 2\nf 1 2 4\nf 1 4 3\n"));
  EXPECT_NEAR(open.fragments()[0]->piece->mass().volume(), 1.0 / 6, 0.02);
  EXPECT_THAT(open.warnings(), testing::Contains(testing::ContainsRegex("'cup'.*open")));
  EXPECT_THAT([&] { Stage(scene("v 0 0 0\nv 1 0 0\nv 2 0 0\nf 1 2 3\n")).world(); },
              testing::ThrowsMessage<InputError>(testing::HasSubstr("'cup'")));
}

TEST(FemFracture, LoadingIsCancelledAtAnyStepAndThePieceCanStillBeShown) {
  // This bar is solved once whole, and then once for each of its parts.
  const Stage stage(R"(simulation = { duration = 0 }
    [[body]]
    box = [0.1, 0.5, 0.1]
    resolution = 5
    method = "fem"
    material = "concrete"
    fem = { cycles = 0 }
    load = [{ relative_box = [[0, 0, 0], [1, 0, 1]], displacement = [0, 0, 0] },
            { relative_box = [[0, 1, 0], [1, 1, 1]], displacement = [0, 0.01, 0] }])");

  for (const int steps_allowed : {1, 2}) {
    const physics::Pieces pieces = stage.make_pieces();
    std::stop_source stop;
    int steps = 0;
    const auto count_step = [&](double /*time*/, const mesh::CellList& /*mesh*/) {
      ++steps;
      if (steps == steps_allowed) stop.request_stop();
    };

    const system::CancellationScope scope(stop.get_token());
    EXPECT_THROW(pieces[0]->load({.frame = count_step}), Cancelled);
    EXPECT_EQ(steps, steps_allowed);
    EXPECT_GT(pieces[0]->mesh().size(), 0);
  }
}

}  // namespace
}  // namespace cleave::test
