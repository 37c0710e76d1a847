#include "methods/sph/kernel.h"

#include <gtest/gtest.h>

#include "math/noise.h"
#include "methods/sph/elasticity.h"

namespace cleave::sph {
namespace {

const Mat3 skewed = smoothing_tensor({1, 1, 0, 0, 1, 0.3, 0.2, 0, 1}, {0.9, 0.5, 0.4});
const physics::Material glass = physics::named("glass");

double size_of(const Mat3& matrix) { return std::sqrt(contract(matrix, matrix)); }

/// Unevenly strewn in the unit cube, with uneven volumes.
Particles cloud() {
  std::vector<Particle> all(300);
  for (std::size_t k = 0; k < all.size(); ++k)
    all[k] = {{}, math::unit_cube_point(math::mix(1, k)), 0.001 * static_cast<double>(1 + k % 5)};
  return Particles(all);
}

TEST(Kernel, IntegratesToOneForAnyTensor) {
  for (const Mat3& smoothing : {identity, skewed, smoothing_tensor(identity, {1, 0.3, 0.6})}) {
    double sum = 0;
    for (int i = -25; i < 25; ++i) {
      for (int j = -25; j < 25; ++j) {
        for (int k = -25; k < 25; ++k) sum += kernel_value(0.04 * Vec3{i + 0.5, j + 0.5, k + 0.5}, smoothing);
      }
    }
    EXPECT_NEAR(sum * std::pow(0.04, 3), 1, 1e-3);
  }
}

TEST(Kernel, HasTheGradientOfFiniteDifferences) {
  const physics::Field kernel = [](const Vec3& offset) { return kernel_value(offset, skewed); };
  for (const Vec3& offset : {Vec3{0.1, 0.2, -0.05}, Vec3{-0.3, -0.2, 0.1}}) {
    const Vec3 expected = physics::gradient(kernel, offset, 1e-6);
    EXPECT_LT(norm(kernel_gradient(offset, skewed) - expected), 1e-7 * norm(expected));
  }
}

TEST(Kernel, TheSearchFindsJustTheParticlesWithinIt) {
  const Particles particles = cloud();
  std::vector<std::uint32_t> expected;
  for (std::uint32_t k = 0; k < particles.all().size(); ++k) {
    if (kernel_value(particles[k].centre - Vec3{0.3, 0.4, 0.5}, skewed) > 0) expected.push_back(k);
  }
  EXPECT_EQ(particles.within({0.3, 0.4, 0.5}, skewed), expected);
}

TEST(Kernel, FollowsTheSurfaceOfAPlate) {
  std::vector<Particle> plate = cloud().all();
  for (Particle& particle : plate) particle.centre[1] *= 0.05;
  const Mat3 smoothing = smoothing_at({.along_surface = 3}, Particles(plate), {0.5, 0, 0.5}, 0.3);
  EXPECT_NEAR(norm(smoothing * Vec3{0, 1, 0}) / norm(smoothing * Vec3{1, 0, 0}), 3, 0.05);
}

TEST(Elasticity, TheGradientOfALinearFieldIsExactEvenAtTheBoundary) {
  const Particles particles = cloud();
  const Mat3 gradient = 1e-3 * Mat3{1, 2, 3, -4, 5, 6, 7, 0, -9};
  const Displacement linear = [&](const Vec3& point) { return gradient * point + Vec3{1, 2, 3}; };
  for (std::uint32_t k = 0; k < particles.all().size(); k += 7)
    EXPECT_LT(size_of(elastic_state(particles, {particles, k, skewed}, linear, glass).gradient - gradient), 1e-12);
}

TEST(Elasticity, ARigidMotionGivesNoStress) {
  const Particles particles = cloud();
  const Pose pose{math::rotation_from_angles({50, 120, -70}), {1, 2, 3}};
  const Displacement rigid = [&](const Vec3& point) { return pose(point) - point; };
  for (std::uint32_t k = 0; k < particles.all().size(); k += 7)
    EXPECT_LT(size_of(elastic_state(particles, {particles, k, skewed}, rigid, glass).stress), 1e-10 * glass.young);
}

TEST(Elasticity, ForcesAreTheSlopeOfTheEnergy) {
  const Particles particles = cloud();
  const Stencil stencil(particles, 0, skewed);
  const std::uint32_t moved = stencil.terms[3].neighbour;
  const auto response = [&](const Vec3& push) {
    const Displacement field = [&](const Vec3& point) {
      return 1e-5 * Vec3{point[0] * point[1], point[2], -point[0]} + (point == particles[moved].centre ? push : Vec3{});
    };
    return elastic_state(particles, stencil, field, glass);
  };
  std::map<std::uint32_t, Vec3> forces;
  add_forces(particles, stencil, response({}), forces);
  const Vec3 slope = physics::gradient([&](const Vec3& push) { return response(push).energy; }, {}, 1e-6);
  EXPECT_LT(norm(forces[moved] + slope), 1e-3 * norm(slope));
}

}  // namespace
}  // namespace cleave::sph
