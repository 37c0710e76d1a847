#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "math/bounds.h"
#include "support/scenes.h"

namespace cleave::test {
namespace {

constexpr const char* clamp = "\n[[body.load]]\nrelative_box = [[0, 0, 0], [0, 1, 1]]\ndisplacement = [0, 0, 0]\n";

/// The mean over the vertices at the far end.
Vec3 end_displacement(const SoftBody& body) {
  const auto rest = body.map().column<Vec3>("rest_position").values();
  Vec3 sum{};
  double count = 0;
  for (std::size_t i = 0; i < rest.size(); ++i) {
    if (rest[i][0] != 0.5) continue;
    sum += body.model().position.values()[i] - rest[i];
    ++count;
  }
  return (1 / count) * sum;
}

/// Long implicit steps settle a body.
Vec3 settled_end(const std::string& simulation, const std::string& body_text) {
  const scene::Description scene =
      scene_of("[simulation]\nintegrator = 'implicit'\nduration = 10\ntime_step = 1\n" + simulation +
               "\n[[body]]\ntear = { criterion = 'none' }\n" + body_text + clamp);
  SoftBody body = body_of(scene);
  run(body, scene);
  return end_displacement(body);
}

TEST(Cantilever, OfFiniteElementsConvergesToBeamTheory) {
  // Timoshenko: w L^4 / 8 E I + w L^2 / 2 k G A, with k = 5/6, for a depth of 1/8.
  const double expected = 1000 * 9.81 / 1e10 * (1.5 * 64 + 1.2);
  for (const auto& [shape, resolutions] : std::map<std::string, std::array<int, 3>>{
           {"box = [1, 0.125, 0.0625]", {16, 32, 64}},
           {"sheet = [1, 0.125]\ninteractions = ['corotational']", {24, 48, 96}}}) {
    std::vector<double> errors;
    for (const int resolution : resolutions) {
      const Vec3 end = settled_end("", fmt::format("{}\nresolution = {}\nmethod = 'corotational'\nmaterial = {{ young "
                                                   "= 1e10, poisson = 0, density = 1000, strength = 1 }}",
                                                   shape, resolution));
      errors.push_back(std::abs(-end[1] / expected - 1));
    }

    EXPECT_LT(errors[1], errors[0] / 2.5);
    EXPECT_LT(errors[2], errors[1] / 2.5);
    EXPECT_LT(errors[2], 0.05);
  }
}

TEST(Cantilever, OfHingesConvergesToPlateTheory) {
  // q L^4 / 8 D, where the first column of cells is held.
  std::vector<double> errors;
  for (const int resolution : {10, 20}) {
    const double length = 1 - 1.0 / resolution;
    const Vec3 end =
        settled_end("gravity = [0, 0, -0.01]",
                    fmt::format("sheet = [1, 0.2]\ncells = 'quads'\nthickness = 0.05\nresolution = {}\n"
                                "material = {{ young = 1e8, poisson = 0, density = 1000, strength = 1 "
                                "}}\n[[body.load]]\nrelative_box = [[0, 0, 0], [{}, 1, 1]]\ndisplacement = [0, 0, 0]",
                                resolution, 1 - length));
    errors.push_back(std::abs(-end[2] / (1000 * 0.01 * 1.5 * std::pow(length, 4) / (1e8 * 0.05 * 0.05)) - 1));
  }
  EXPECT_LT(errors[1], 0.55 * errors[0]);
  EXPECT_LT(errors[1], 0.12);
}

TEST(Lattices, HaveTheMaterialsYoungsModulus) {
  for (const std::string shape : {"sheet = [1, 0.1]\ncells = 'quads'", "box = [1, 0.1, 0.1]\ncells = 'hexahedra'"}) {
    const Vec3 end = settled_end("gravity = [0, 0, 0]",
                                 shape +
                                     "\nresolution = 20\nmaterial = { young = 1e8, density = 1000, strength = 1 }\n"
                                     "[[body.load]]\nrelative_box = [[1, 0, 0], [1, 1, 1]]\ntraction = [1e4, 0, 0]");
    EXPECT_NEAR(end[0], 1e-4, 1.5e-6) << shape;
  }
}

/// One square whose right side moves against two springs: x'' = -(4 k / m) x.
double oscillator_error(const std::string& integrator, int steps) {
  const scene::Description scene = scene_of(fmt::format(
      "[simulation]\ngravity = [0, 0, 0]\nintegrator = '{}'\ntime_step = {}\n[[body]]\nsheet = [1, 1]\ncells = "
      "'quads'\nresolution = 1\n"
      "thickness = 1\ndamping = 0\ninteractions = ['stretch']\nstiffness = {{ stretch = 1 }}\nvelocity = [0.1, 0, 0]\n"
      "material = {{ young = 1, density = 1, strength = 1e9 }}{}",
      integrator, 1.0 / steps, clamp));
  SoftBody body = body_of(scene);
  run(body, scene);
  return std::abs(end_displacement(body)[0] - 0.05 * std::sin(2));
}

TEST(Integrators, HaveTheirOrders) {
  const auto order = [](const std::string& name) {
    return std::log2(oscillator_error(name, 40) / oscillator_error(name, 80));
  };
  EXPECT_NEAR(order("symplectic"), 2, 0.1);  // in position, from rest length
  EXPECT_NEAR(order("rk4"), 4, 0.1);
  EXPECT_NEAR(order("implicit"), 1, 0.1);
}

class EveryIntegrator : public testing::TestWithParam<std::string> {
 protected:
  static scene::Description scene_with(const std::string& text) {
    return scene_of("[simulation]\nintegrator = '" + GetParam() + "'\n" +
                    (GetParam() == "implicit" ? "time_step = 0.004\n" : "") + text);
  }
};

TEST_P(EveryIntegrator, LetsABallFallFreelyAndStopsItAtTheGround) {
  const scene::Description scene =
      scene_with("duration = 0.2\nground = -0.6\n[[body]]\nsphere = 0.3\nresolution = 4\nmaterial = 'rubber'");
  SoftBody body = body_of(scene);
  run(body, scene);
  EXPECT_NEAR(body.model().velocity[{0}][1], -9.81 * 0.2, 1e-9);
  double lowest = 0;
  run(body, scene, [&] { lowest = std::min(lowest, math::bounds(body.map()).low[1]); });
  EXPECT_NEAR(lowest, -0.6, GetParam() == "implicit" ? 2e-4 : 1e-12);
}

TEST_P(EveryIntegrator, SlidesABlockAsCoulombSays) {
  const scene::Description scene = scene_with(
      "duration = 0.6\nfriction = 0.4\n[[collider]]\nbox = [9, 1, 9]\nposition = [0, -0.55, 0]\n"
      "[[body]]\nbox = [0.4, 0.1, 0.4]\nresolution = 4\nmaterial = 'rubber'\nvelocity = [1.5, 0, 0]");
  SoftBody body = body_of(scene);
  run(body, scene);
  const double travelled = weighted<double>(body, [](const Vec3& x, const Vec3&) { return x[0]; }) / mass_of(body);
  EXPECT_NEAR(travelled / (1.5 * 1.5 / (2 * 0.4 * 9.81)), 1, 0.03);
}

TEST_P(EveryIntegrator, KeepsASheetThatIsPulledOutOfItsPlaneStable) {
  for (const std::string method : {"springs", "corotational"}) {
    const scene::Description scene = scene_with(
        "duration = 0.8\ndrag = 30\n[[body]]\nsheet = [1, 1]\nresolution = 8\ncells = 'mixed'\nthickness = "
        "0.02\nmaterial = 'cloth'\n"
        "tear = { criterion = 'none' }\nmethod = '" +
        method + "'" + clamp +
        "[[body.load]]\nrelative_box = [[1, 0, 0], [1, 1, 1]]\ndisplacement = [0, 0, 0]\n"
        "[[body.load]]\nbox = [[0, 0, 0], [0, 0, 0]]\ndisplacement = [0, 0, 0.7]\nramp = 0.2");
    SoftBody body = body_of(scene);
    run(body, scene);
    EXPECT_NEAR(math::bounds(body.map()).high[2], 0.7, 1e-12) << method;
    EXPECT_LT(weighted<double>(body, [](const Vec3&, const Vec3& v) { return dot(v, v); }) / mass_of(body), 1e-3)
        << method;
  }
}

TEST_P(EveryIntegrator, LetsAMovingSphereCarryACloth) {
  const scene::Description scene = scene_with(
      "duration = 0.3\ngravity = [0, 0, 0]\n[[collider]]\nsphere = 0.2\nposition = [0, 0, -0.25]\nvelocity = [0, 0, "
      "1]\n"
      "[[body]]\nsheet = [1, 1]\nresolution = 12\nmaterial = 'cloth'");
  SoftBody body = body_of(scene);
  run(body, scene);
  for (const Vec3& x : body.model().position.values()) EXPECT_GT(norm(x - Vec3{0, 0, 0.05}), 0.199);
  EXPECT_GT(math::bounds(body.map()).high[2], 0.24);
}

INSTANTIATE_TEST_SUITE_P(Stepping, EveryIntegrator, testing::Values("symplectic", "rk4", "implicit"),
                         [](const auto& each) { return each.param; });

TEST(Implicit, AConcreteColumnOnTheGroundBearsItsWeight) {
  const scene::Description scene = scene_of(
      "[simulation]\nintegrator = 'implicit'\nduration = 0.5\ntime_step = 0.01\nground = -0.55\n"
      "[[body]]\nbox = [0.5, 1, 0.5]\nresolution = 4\nmethod = 'corotational'\nmaterial = 'concrete'");
  SoftBody body = body_of(scene);
  run(body, scene);
  const math::Bounds box = math::bounds(body.map());
  EXPECT_NEAR(box.low[1], -0.55, 1e-6);
  EXPECT_NEAR((1 - (box.high[1] - box.low[1])) / (2300 * 9.81 / (2 * 2.5e10)), 1, 0.15);  // rho g h^2 / 2 E
  EXPECT_EQ(body.model().tears(), 0);
}

TEST(Implicit, AStiffBodyTurnsFreely) {
  const scene::Description scene = scene_of(
      "[simulation]\nintegrator = 'implicit'\nduration = 0.1\ntime_step = 0.001\ngravity = [0, 0, 0]\n"
      "[[body]]\nbox = [0.1, 0.06, 0.04]\nresolution = 5\nmethod = 'corotational'\nmaterial = 'glass'");
  SoftBody body = body_of(scene);
  const auto x = body.model().position.values();
  for (std::size_t i = 0; i < x.size(); ++i) body.model().velocity.values()[i] = cross({1, 2, 1}, x[i]);
  const Vec3 before = weighted<Vec3>(body, cross);
  run(body, scene);
  EXPECT_LT(norm(weighted<Vec3>(body, cross) - before), 1e-2 * norm(before));
}

TEST(Threads, DoNotChangeALargeTearingSheet) {
  const scene::Description scene = scene_of(
      "[simulation]\nduration = 0.012\n[[body]]\nsheet = [1, 1]\nresolution = 100\ncells = 'mixed'\nmaterial = "
      "'cloth'" +
      std::string(clamp) + "[[body.load]]\nrelative_box = [[1, 0, 0], [1, 1, 1]]\nvelocity = [9, 1, 2]");
  SoftBody one = body_of(scene, 1);
  SoftBody two = body_of(scene, 2);
  run(one, scene);
  run(two, scene);
  EXPECT_GT(one.model().tears(), 20);
  EXPECT_TRUE(std::ranges::equal(one.model().position.values(), two.model().position.values()));
}

}  // namespace
}  // namespace cleave::test
