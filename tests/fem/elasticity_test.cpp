#include <gtest/gtest.h>

#include "cleave/kernels.h"
#include "methods/fem/boundary.h"
#include "methods/fem/cut.h"
#include "methods/fem/solver.h"
#include "methods/fem/stress.h"
#include "support/brittle.h"
#include "support/shapes.h"
#include "system/cancellation.h"

namespace cleave::fem {
namespace {

const physics::Material steel{2e11, 0.3, 7800, 4e8};

Mesh mesh_of(const test::Shape& shape) {
  GMap map = test::to_map(shape);
  const CompiledModule module = test::standard_module("fem", shape_of(map));
  return {std::move(map), module, standard_kernels()};
}

class Solvers : public testing::TestWithParam<SolverKind> {};

TEST_P(Solvers, PassThePatchTestOnAnUnevenRefinedMesh) {
  Mesh mesh = mesh_of(test::jittered(test::tetrahedron_block(3), 0.04));
  refine_along(mesh, Crack({0.4, 0.4, 0.4}, {0, 1, 0}, 1, {}, 1), 5);
  const Elements elements(mesh);
  const Mat3 gradient = 1e-4 * Mat3{1, 2, 3, -4, 5, 6, 7, 0, -9};
  std::vector<bool> held(elements.points.size());
  NodeVectors given(held.size());
  for (std::size_t k = 0; k < held.size(); ++k) {
    for (const Dart dart : mesh.map().orbit(elements.vertices[k], Orbit::vertex(3)))
      held[k] = held[k] || mesh.map().is_free(3, dart);
    if (held[k]) given[k] = gradient * elements.points[k];
  }
  ASSERT_GT(std::ranges::count(held, false), 50);
  Solver solver(elements, steel, held, GetParam());
  solver.prepare(0, 1);
  NodeVectors moved(held.size());
  solver.solve(solver.stiffness_times(given), moved);
  for (std::size_t k = 0; k < held.size(); ++k) moved[k] = given[k] - moved[k];
  const Mat3 exact = steel.stress(gradient);
  for (const Mat3& stress : nodal_stress(elements, steel, moved))
    EXPECT_LT(std::sqrt(contract(stress - exact, stress - exact) / contract(exact, exact)),
              solver.is_direct() ? 1e-12 : 1e-3);
}

INSTANTIATE_TEST_SUITE_P(Fem, Solvers, testing::Values(SolverKind::Direct, SolverKind::Iterative),
                         [](const auto& each) { return each.param == SolverKind::Direct ? "direct" : "iterative"; });

/// Under its own weight, a square beam of length L sags by q L^4 / (8 E I) + q L^2 / (2 k G A), after Timoshenko.
TEST(Fem, ACantileverConvergesToBeamTheory) {
  const physics::Material material{1e9, 0, 1, 1};
  const double exact = 81 / (8 * 1e9 / 12) + 9 / (2 * 5.0 / 6 * 0.5e9);
  std::vector<double> errors;
  for (const std::uint32_t n : {4, 8, 16}) {
    test::Shape beam = test::tetrahedron_block(n);
    for (Vec3& point : beam.points) point[0] *= 3;
    const Elements elements(mesh_of(beam));
    std::vector<bool> held;
    NodeVectors weight;
    for (std::size_t k = 0; k < elements.points.size(); ++k) {
      held.push_back(elements.points[k][0] == 0);
      weight.push_back({0, elements.node_volumes[k], 0});
    }
    Solver solver(elements, material, held, SolverKind::Iterative);
    solver.prepare(0, 1);
    NodeVectors sag(held.size());
    solver.solve(weight, sag);
    errors.push_back(1 -
                     sag[std::ranges::find(elements.points, Vec3{3, 0.5, 0.5}) - elements.points.begin()][1] / exact);
  }
  EXPECT_LT(errors[1], errors[0] / 2);
  EXPECT_LT(errors[2], errors[1] / 3);
  EXPECT_NEAR(errors[2], 0, 0.08);
}

TEST(Fem, IterationIsCancelled) {
  const Elements elements(mesh_of(test::tetrahedron_block(3)));
  const std::size_t nodes = elements.points.size();
  Solver solver(elements, steel, std::vector(nodes, false), SolverKind::Iterative);
  solver.prepare(1, 1e-7);
  NodeVectors forces(nodes);
  forces[0] = {0, 1, 0};

  std::stop_source stop;
  stop.request_stop();
  const system::CancellationScope scope(stop.get_token());
  NodeVectors velocities(nodes);
  EXPECT_THROW(solver.solve(forces, velocities), Cancelled);
}

TEST(Fem, APlaneLeavesItsExactVolumeOnEachSide) {
  Mesh mesh = mesh_of(test::tetrahedron_block(3));
  ASSERT_TRUE(cut(mesh, Crack({0.5, 0.3, 0.5}, normalized({0.2, 1, -0.1}), 0, {CrackShape::Plane}, 1)));
  const std::vector<Mesh> parts = std::move(mesh).separate();
  ASSERT_EQ(parts.size(), 2);
  EXPECT_NEAR(std::min(volume(boundary_of(parts[0])), volume(boundary_of(parts[1]))), 0.3, 1e-12);
}

TEST(Fem, RepeatedCutsOfEveryShapeKeepTheVolumeAndCloseThePieces) {
  std::vector<Mesh> parts;
  parts.push_back(mesh_of(test::tetrahedron_block(3)));
  for (int round = 0; round < 6; ++round) {
    for (Mesh& part : std::exchange(parts, {})) {
      const Vec3 normal = normalized({std::sin(2 * round), std::cos(3 * round), std::sin(round + 1)});
      const Vec3 origin = Elements(part).cells[0].centre;
      cut(part, Crack(origin, normal, 1, {static_cast<CrackShape>(round % 3)}, round));
      std::ranges::move(std::move(part).separate(), std::back_inserter(parts));
    }
  }
  double sum = 0;
  for (const Mesh& part : parts) {
    EXPECT_TRUE(is_closed_manifold(boundary_of(part)));
    sum += volume(boundary_of(part));
  }
  EXPECT_GE(parts.size(), 40);
  EXPECT_NEAR(sum, 1, 1e-10);
}

}  // namespace
}  // namespace cleave::fem
