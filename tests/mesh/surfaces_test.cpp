#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <numbers>

#include "mesh/triangle_tree.h"
#include "meshing/remesh.h"
#include "meshing/solidify.h"
#include "meshing/tetrahedralise.h"
#include "support/solids.h"
#include "system/cancellation.h"

namespace cleave::geometry {
namespace {

using testing::HasSubstr;
using testing::Optional;

TEST(Surfaces, ABoxHasItsClosedFormInertia) {
  const mesh::MassSum mass = mesh::mass_within(test::box_surface({1, 2, 3}, {2, 4, 6}), 10);
  EXPECT_NEAR(mass.mass(), 60, 1e-12);
  EXPECT_LT(norm(mass.centre() - Vec3{1.5, 3, 4.5}), 1e-13);
  const Mat3 error = mass.inertia() - 5.0 * Mat3{13, 0, 0, 0, 10, 0, 0, 0, 5};
  EXPECT_LT(contract(error, error), 1e-20);
}

TEST(Surfaces, TheTreeFindsWhatTheFormulaOfATorusDoes) {
  const mesh::TriangleTree torus(test::torus_surface(1, 0.3, 64));
  for (int k = 0; k < 200; ++k) {
    const Vec3 point{1.4 * std::sin(k), 1.4 * std::cos(2.3 * k), 0.4 * std::sin(0.7 * k)};
    const double distance = std::hypot(std::hypot(point[0], point[1]) - 1, point[2]) - 0.3;
    EXPECT_NEAR(torus.nearest(point)->distance, std::abs(distance), 3e-3);
    if (std::abs(distance) < 3e-3) continue;
    EXPECT_EQ(torus.contains(point), distance < 0);
  }
}

TEST(Surfaces, RemeshingKeepsATorusAndTheCornersOfABox) {
  const Surface torus = meshing::remesh(test::torus_surface(1, 0.3, 80), 600);
  EXPECT_NEAR(torus.size(), 600, 150);
  EXPECT_EQ(2 * torus.points.size(), torus.size());  // Euler's characteristic is 0
  EXPECT_EQ(meshing::find_flaw(torus), std::nullopt);
  EXPECT_NEAR(mesh::volume(torus) / (2 * std::numbers::pi * std::numbers::pi * 0.09), 1, 0.1);
  EXPECT_NEAR(mesh::volume(meshing::remesh(test::box_surface({}, {3, 2, 1}), 400)), 6, 1e-9);
}

TEST(Surfaces, FlawsAreNamedAndMended) {
  Surface open = test::ball_surface(1, 3);
  open.triangles.pop_back();
  open.labels.pop_back();
  EXPECT_THAT(meshing::find_flaw(open), Optional(HasSubstr("open")));
  EXPECT_NEAR(mesh::volume(meshing::solidify(open, 0.05)) / mesh::volume(test::ball_surface(1, 3)), 1, 0.02);

  Surface crossing = test::box_surface({}, {1, 1, 1});
  mesh::append(crossing, test::box_surface({0.5, 0.4, 0.3}, {1.5, 1.4, 1.3}));
  EXPECT_THAT(meshing::find_flaw(crossing), Optional(HasSubstr("itself")));
  const Surface joined = meshing::solidify(crossing, 0.04);
  EXPECT_EQ(meshing::find_flaw(joined), std::nullopt);
  EXPECT_NEAR(mesh::volume(joined), 2 - 0.5 * 0.6 * 0.7, 0.03);
}

TEST(Surfaces, TetrahedraFillASolidWithACavity) {
  Surface shell = test::box_surface({-1, -1, -1}, {1, 1, 1}, 3);
  mesh::append(shell, test::ball_surface(0.5, 1));
  shell = meshing::wound_outwards(shell);
  const auto cells = std::get<mesh::CellList>(meshing::tetrahedralise(shell, meshing::work_limit_for(shell)));

  double sum = 0;
  for (std::size_t cell = 0; cell < cells.size(); ++cell) sum += mesh::signed_measure(cells, cell);
  EXPECT_NEAR(sum, 8 - mesh::volume(test::ball_surface(0.5, 1)), 1e-12);
}

TEST(Surfaces, TheMesherGivesUpAtItsLimitOnWorkWhichIsFarAboveWhatItNeeds) {
  for (const Surface& surface : {test::ball_surface(1, 2), meshing::remesh(test::torus_surface(1, 0.3, 24), 600)}) {
    EXPECT_THAT(std::get<std::string>(meshing::tetrahedralise(surface, 1000)), HasSubstr("limit on work"));
    EXPECT_TRUE(std::holds_alternative<mesh::CellList>(
        meshing::tetrahedralise(surface, meshing::work_limit_for(surface) / 50)));
  }
}

TEST(Surfaces, ASurfaceThatTheMesherRefusesIsNoError) {
  Surface open = test::ball_surface(1, 1);
  open.triangles.pop_back();
  open.labels.pop_back();
  EXPECT_THAT(std::get<std::string>(meshing::tetrahedralise(open, meshing::work_limit_for(open))),
              HasSubstr("gave up"));
}

TEST(Surfaces, MeshingCanBeCancelled) {
  const Surface ball = test::ball_surface(1, 2);
  std::stop_source source;
  source.request_stop();
  const system::CancellationScope scope(source.get_token());

  EXPECT_THROW(meshing::remesh(ball, 100), Cancelled);
  EXPECT_THROW(meshing::solidify(ball, 0.2), Cancelled);
  EXPECT_THROW(meshing::tetrahedralise(ball, meshing::work_limit_for(ball)), Cancelled);
}

}  // namespace
}  // namespace cleave::geometry
