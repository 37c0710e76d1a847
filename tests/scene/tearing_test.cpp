// The physics of rules/tearing.clv and its time stepping.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>

#include "backend/jit.h"
#include "geometry/bounds.h"
#include "geometry/kernels.h"
#include "scene/bodies.h"
#include "support/environment.h"

namespace cleave::scene {
namespace {

using tearing::SpringBody;

SpringBody body_of(const Scene& scene) {
  const auto jit = [](const std::string& module, const MapShape& shape) { return backend::load_module(module, shape); };
  return make_body(scene.bodies[0], scene, {jit, geometry::standard_kernels()});
}

Scene scene_of(const std::string& text) { return read_scene(test::TempDir().write("scene.toml", text)); }

void run(SpringBody& body, const Scene& scene, const std::function<void()>& after_each_step = [] {}) {
  const int steps = static_cast<int>(std::ceil(scene.duration / body.stable_step()));
  for (int step = 0; step < steps; ++step) {
    body.step(scene.duration / steps, scene.surroundings);
    after_each_step();
  }
}

/// The sum over vertices of mass times a function of position and velocity.
template <class T>
T weighted(const GMap& map, const std::function<T(const Vec3&, const Vec3&)>& function) {
  const auto mass = map.column<double>("mass");
  const auto x = map.column<Vec3>("position").values();
  const auto v = map.column<Vec3>("velocity").values();
  T sum{};
  for (std::uint32_t i = 0; i < x.size(); ++i) {
    if (mass.in_use(i)) sum += mass.values()[i] * function(x[i], v[i]);
  }
  return sum;
}
double mass_of(const GMap& map) {
  return weighted<double>(map, [](const Vec3&, const Vec3&) { return 1.0; });
}
std::size_t pieces(const SpringBody& body) { return body.map().cells(Orbit::component(body.map().dimension())).size(); }

void expect_demo_to_tear_soundly(const Scene& scene) {
  SpringBody body = body_of(scene);
  const double mass = mass_of(body.map());
  EXPECT_NEAR(mass, 300 * 1e-3, 1e-9);
  int bad_steps = 0;
  run(body, scene,
      [&] { bad_steps += violations(body.map()).empty() && std::abs(mass_of(body.map()) / mass - 1) < 1e-12 ? 0 : 1; });
  EXPECT_EQ(bad_steps, 0);
  EXPECT_THAT(pieces(body), testing::AllOf(testing::Ge(2), testing::Le(8)));
  EXPECT_GT(body.opened_facets(), 30);
}

Scene demo() { return read_scene(test::source_dir() / "examples/hanging_sheet.toml"); }

TEST(Tearing, TheDemoKeepsItsMassAndAValidMapAtEveryStep) { expect_demo_to_tear_soundly(demo()); }

TEST(Tearing, SoDoesAPublicMesh) {
  const auto cloth = test::shared_file("meshes/cloth_square.obj");
  if (!cloth) GTEST_SKIP() << "no shared meshes";
  Scene scene = demo();
  scene.bodies[0].shape = *cloth;
  expect_demo_to_tear_soundly(scene);
}

/// A strip 1 m long with a Young's modulus of 1 MPa, pulled at both ends by a traction that rises for 0.5 s.
Scene pulled_strip(const std::string& shape, double traction, double strength) {
  const std::string pull = std::to_string(traction);
  return scene_of("[simulation]\nduration = 0.8\ngravity = [0, 0, 0]\ndrag = 60\n[[body]]\n" + shape +
                  "\nmaterial = { young = 1e6, density = 1000, strength = " + std::to_string(strength) + " }\n" +
                  "[[body.load]]\nrelative_box = [[0, 0, 0], [0, 1, 1]]\nramp = 0.5\ntraction = [-" + pull +
                  ", 0, 0]\n" + "[[body.load]]\nrelative_box = [[1, 0, 0], [1, 1, 1]]\nramp = 0.5\ntraction = [" +
                  pull + ", 0, 0]\n");
}

class Strip : public testing::TestWithParam<std::string> {};

TEST_P(Strip, StretchesByHookesLawAndHoldsBelowItsStrength) {
  const Scene scene = pulled_strip(GetParam(), 5e3, 1.5e4);
  SpringBody body = body_of(scene);
  run(body, scene);
  // Stretch is the slope of displacement against position, which end effects hardly touch.
  const auto moment = [&](const char* name) {
    const auto x = body.map().column<Vec3>(name).values();
    const auto rest = body.map().column<Vec3>("rest_position").values();
    double sum = 0;
    for (std::size_t i = 0; i < x.size(); ++i) sum += x[i][0] * rest[i][0];
    return sum;
  };
  EXPECT_NEAR((moment("position") / moment("rest_position") - 1) / 5e-3, 1, 0.25);
  EXPECT_EQ(body.opened_facets(), 0);
}

TEST_P(Strip, BreaksAboveItsStrength) {
  const Scene scene = pulled_strip(GetParam(), 5e3, 4e3);
  SpringBody body = body_of(scene);
  const double mass = mass_of(body.map());
  run(body, scene);
  EXPECT_GE(pieces(body), 2);
  EXPECT_NEAR(mass_of(body.map()) / mass, 1, 1e-12);
  EXPECT_THAT(violations(body.map()), testing::IsEmpty());
}

INSTANTIATE_TEST_SUITE_P(Tearing, Strip,
                         testing::Values("sheet = [1, 0.3]\nresolution = 24", "box = [1, 0.3, 0.3]\nresolution = 7"),
                         [](const auto& each) { return each.param.substr(0, each.param.find(' ')); });

TEST(Tearing, TearsKeepLinearAndAngularMomentum) {
  Scene scene =
      pulled_strip("sheet = [1, 0.3]\nresolution = 20\nvelocity = [0.1, 0.2, 0.3]\nposition = [1, 2, 3]", 0, 1e3);
  scene.bodies[0].loads.clear();
  scene.surroundings.drag = 0;
  scene.duration = 0.1;
  SpringBody body = body_of(scene);
  const auto x = body.map().column<Vec3>("position").values();
  const auto v = const_cast<GMap&>(body.map()).column<Vec3>("velocity").values();
  for (std::size_t i = 0; i < x.size(); ++i) v[i] += Vec3{x[i][0] - 1, 0, 3 * x[i][0]};  // stretches and spins
  const auto linear = [&] {
    return weighted<Vec3>(body.map(), [](const Vec3&, const Vec3& velocity) { return velocity; });
  };
  const auto angular = [&] { return weighted<Vec3>(body.map(), cross); };
  const Vec3 linear_before = linear();
  const Vec3 angular_before = angular();
  run(body, scene);
  EXPECT_GT(body.opened_facets(), 0);
  EXPECT_LT(norm(linear() - linear_before), 1e-12 * norm(linear_before));
  EXPECT_LT(norm(angular() - angular_before), 1e-12 * norm(angular_before));
}

TEST(Tearing, ABallFallsFreelyAndStopsAtTheGround) {
  Scene scene = scene_of(
      "[simulation]\nduration = 0.2\nground = -0.6\n[[body]]\nsphere = 0.3\nresolution = 4\nmaterial = \"rubber\"");
  SpringBody body = body_of(scene);
  run(body, scene);
  EXPECT_NEAR(body.map().column<Vec3>("velocity")[{0}][1], -9.81 * 0.2, 1e-9);
  double lowest = 0;
  run(body, scene, [&] { lowest = std::min(lowest, geometry::bounds(body.map()).low[1]); });
  EXPECT_NEAR(lowest, -0.6, 1e-12);
}

}  // namespace
}  // namespace cleave::scene
