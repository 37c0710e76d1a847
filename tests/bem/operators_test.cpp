#include <gtest/gtest.h>

#include <Eigen/Eigenvalues>
#include <iostream>
#include <numeric>

#include "methods/bem/interior_field.h"
#include "methods/bem/loads.h"
#include "methods/bem/surface_stress.h"
#include "support/solids.h"

namespace cleave::bem {
namespace {

const physics::Material pmma{3.1e9, 0.327, 1200, 76e6, 1e6};

double size_of(const Mat3& matrix) { return std::sqrt(contract(matrix, matrix)); }
Vec3 normal_of(const Surface& surface, std::size_t k) { return normalized(mesh::area_vector(surface.corners(k))); }

/// Each column of D, and then of K, as one list.
std::vector<std::vector<Mat3>> matrices(const Surface& surface, const AssemblyOptions& options) {
  std::vector<std::uint32_t> points(surface.points.size());
  std::iota(points.begin(), points.end(), 0);
  std::vector<std::vector<Mat3>> columns(2 * points.size());
  Assembler(surface, pmma, options).columns(points, Rows::All, [&](std::size_t k, const PointColumn& column) {
    columns[k] = column.hypersingular;
    columns[points.size() + k] = column.double_layer;
  });
  return columns;
}

TEST(BemOperators, ThereAreExactlySixRigidModes) {
  const Surface cube = test::box_surface({}, {1, 1, 1}, 2);
  const auto columns = matrices(cube, {2});
  const auto size = static_cast<Eigen::Index>(3 * cube.points.size());
  Eigen::MatrixXd matrix(size, size);
  for (Eigen::Index i = 0; i < size; ++i) {
    for (Eigen::Index j = 0; j < size; ++j) matrix(i, j) = columns[j / 3][i / 3][3 * (i % 3) + j % 3];
  }
  const Eigen::VectorXd values = matrix.selfadjointView<Eigen::Lower>().eigenvalues();
  EXPECT_LT(values.head(6).cwiseAbs().maxCoeff(), 1e-4 * values[6]);
  EXPECT_GT(values[6], 0.01 * values[size - 1]);
}

TEST(BemOperators, VectorAssemblyAgreesWithTheScalarReference) {
  const Surface ball = test::ball_surface(1, 2);
  const auto fast = matrices(ball, {});
  const auto reference = matrices(ball, {.is_scalar = true});
  for (std::size_t j = 0; j < fast.size(); ++j) {
    const double largest = size_of(std::ranges::max(reference[j], {}, size_of));
    for (std::size_t i = 0; i < fast[j].size(); ++i) ASSERT_LT(size_of(fast[j][i] - reference[j][i]), 1e-5 * largest);
  }
}

/// A cube in uniaxial strain, held at the bottom: u = (0, 0, e z). Returns the largest error, over e.
double patch_error(int extra_order) {
  const Surface cube = test::box_surface({}, {1, 1, 1}, 3);
  const Mat3 stress = pmma.stress({0, 0, 0, 0, 0, 0, 0, 0, 1e-3});
  Loading loading;
  std::vector<std::optional<Vec3>> held(cube.size());
  for (std::size_t k = 0; k < cube.size(); ++k) {
    loading.tractions.push_back(stress * normal_of(cube, k));
    if (normal_of(cube, k)[2] < -0.5) held[k] = Vec3{};
  }
  const Equilibrium state = Elastostatics(cube, pmma, held, {extra_order}).solve(loading);
  double error = 0;
  for (std::size_t k = 0; k < cube.points.size(); ++k)
    error = std::max(error, norm(1e3 * state.displacements[k] - Vec3{0, 0, cube.points[k][2]}));
  for (std::size_t k = 0; k < cube.size(); ++k)
    EXPECT_LT(size_of(surface_stress(cube, k, state, pmma) - stress), 0.02 * size_of(stress));
  const InteriorField field(cube, state, pmma);
  EXPECT_LT(size_of(field.stress({0.4, 0.5, 0.6}) - stress), 0.01 * size_of(stress));
  EXPECT_LT(norm(field.displacement({0.4, 0.5, 0.6}) - Vec3{0, 0, 6e-4}), 5e-6);
  return error;
}

TEST(BemOperators, ThePatchTestConvergesWithTheOrderOfQuadrature) {
  const Vec3 errors{patch_error(0), patch_error(2), patch_error(4)};
  std::cout << "errors " << errors[0] << ", " << errors[1] << ", " << errors[2] << "\n";
  EXPECT_LT(errors[0], 5e-3);
  EXPECT_LT(errors[1], errors[0] / 5);
  EXPECT_LT(errors[2], errors[1] / 5);
}

/// Under a pressure p inside, u = p a^3 / (b^3 - a^3) ((1 - 2 nu) r + (1 + nu) b^3 / (2 r^2)) / E.
TEST(BemOperators, LamesHollowSphere) {
  const Surface unit = test::ball_surface(1, 4);
  const double scale = std::cbrt(4.18879020479 / volume(unit));  // facets with the volume of the sphere
  Surface shell = test::ball_surface(scale, 4);
  turn_inside_out(shell);
  append(shell, test::ball_surface(2 * std::cbrt(4.18879020479 / volume(test::ball_surface(1, 3))), 3));
  Loading loading{std::vector<Vec3>(shell.size())};
  for (std::size_t k = 0; k < unit.size(); ++k) loading.tractions[k] = -1e6 * normal_of(shell, k);
  const Equilibrium state = Elastostatics(shell, pmma, {}).solve(loading);
  double mean = 0;
  for (std::size_t k = 0; k < unit.points.size(); ++k)
    mean += dot(state.displacements[k], unit.points[k]) / static_cast<double>(unit.points.size());
  const double exact = 1e6 / 7 * (1 - 2 * pmma.poisson + 4 * (1 + pmma.poisson)) / pmma.young;
  std::cout << "off by " << mean / exact - 1 << "\n";
  EXPECT_NEAR(mean / exact, 1, 0.005);
}

TEST(BemOperators, ContactTractionsHaveNoNetForceOrTorque) {
  const mesh::TriangleTree ring(test::torus_surface(1, 0.3, 16));
  const std::vector<Vec3> tractions =
      contact_tractions(ring, {{{1.3, 0, 0}, {-1, 2, 3}, 0.3}, {{0, 1, 0.3}, {0, 1, -1}, 0}}, false);
  Vec3 force{};
  Vec3 torque{};
  double total = 0;
  for (std::size_t k = 0; k < tractions.size(); ++k) {
    const Vec3 part = norm(mesh::area_vector(ring.surface().corners(k))) * tractions[k];
    force += part;
    torque += cross(mesh::centroid(ring.surface().corners(k)), part);
    total += norm(part);
  }
  EXPECT_GT(total, 5);
  EXPECT_LT(norm(force) + norm(torque), 1e-13);
}

}  // namespace
}  // namespace cleave::bem
