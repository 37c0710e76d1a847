// Whole scenes.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "support/environment.h"
#include "support/scenes.h"

namespace cleave::test {
namespace {

using scene::Description;

void expect_demo_to_tear_soundly(const Description& scene) {
  SoftBody body = body_of(scene);
  const double mass = mass_of(body);
  EXPECT_NEAR(mass, 300 * 1e-3, 1e-9);
  int bad_steps = 0;
  run(body, scene,
      [&] { bad_steps += violations(body.map()).empty() && std::abs(mass_of(body) / mass - 1) < 1e-12 ? 0 : 1; });
  EXPECT_EQ(bad_steps, 0);
  EXPECT_THAT(pieces(body), testing::AllOf(testing::Ge(2), testing::Le(8)));
  EXPECT_GT(body.model().damage().opened_facets, 30);
}

Description demo() { return scene::read_description(source_dir() / "examples/hanging_sheet.toml"); }

TEST(Tearing, TheDemoKeepsItsMassAndAValidMapAtEveryStep) { expect_demo_to_tear_soundly(demo()); }

TEST(Tearing, SoDoesAPublicMesh) {
  const auto cloth = shared_file("meshes/cloth_square.obj");
  if (!cloth) GTEST_SKIP() << "no shared meshes";
  Description scene = demo();
  scene.bodies[0].shape = *cloth;
  expect_demo_to_tear_soundly(scene);
}

/// A strip 1 m long with a Young's modulus of 1 MPa, pulled at both ends by a traction that rises for 0.5 s.
Description pulled_strip(const std::string& shape, double traction, double strength) {
  const std::string pull = std::to_string(traction);
  return scene_of("[simulation]\nduration = 0.8\ngravity = [0, 0, 0]\ndrag = 60\n[[body]]\n" + shape +
                  "\nmaterial = { young = 1e6, density = 1000, strength = " + std::to_string(strength) + " }\n" +
                  "[[body.load]]\nrelative_box = [[0, 0, 0], [0, 1, 1]]\nramp = 0.5\ntraction = [-" + pull +
                  ", 0, 0]\n" + "[[body.load]]\nrelative_box = [[1, 0, 0], [1, 1, 1]]\nramp = 0.5\ntraction = [" +
                  pull + ", 0, 0]\n");
}

class Strip : public testing::TestWithParam<std::string> {};

TEST_P(Strip, StretchesByHookesLawAndHoldsBelowItsStrength) {
  const Description scene = pulled_strip(GetParam(), 5e3, 1.5e4);
  SoftBody body = body_of(scene);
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
  EXPECT_EQ(body.model().damage().opened_facets, 0);
}

TEST_P(Strip, BreaksAboveItsStrength) {
  const Description scene = pulled_strip(GetParam(), 5e3, 4e3);
  SoftBody body = body_of(scene);
  const double mass = mass_of(body);
  run(body, scene);
  EXPECT_GE(pieces(body), 2);
  EXPECT_NEAR(mass_of(body) / mass, 1, 1e-12);
  EXPECT_THAT(violations(body.map()), testing::IsEmpty());
}

INSTANTIATE_TEST_SUITE_P(Tearing, Strip,
                         testing::Values("sheet = [1, 0.3]\nresolution = 24", "box = [1, 0.3, 0.3]\nresolution = 7"),
                         [](const auto& each) { return each.param.substr(0, each.param.find(' ')); });

TEST(Tearing, ALiverTearsUnderFiniteElements) {
  const auto liver = shared_file("meshes/liver.msh");
  if (!liver) GTEST_SKIP() << "no shared meshes";
  const Description scene = scene_of("[simulation]\nduration = 0.5\n[[body]]\nmesh = '" + liver->string() + R"('
scale = 0.04
method = "corotational"
material = { young = 2e4, poisson = 0.4, density = 1060, strength = 6e3 }
load = [{ relative_box = [[0, 0, 0], [0.2, 1, 1]], displacement = [0, 0, 0] },
        { relative_box = [[0.75, 0, 0], [1, 1, 1]], velocity = [0.5, 0, 0] }])");
  SoftBody body = body_of(scene);
  run(body, scene);
  EXPECT_GE(pieces(body), 2);
  EXPECT_THAT(violations(body.map()), testing::IsEmpty());
  EXPECT_NEAR(mass_of(body) / body.initial_mass(), 1, 1e-12);
  EXPECT_NEAR(mass_of(body) / (1060 * 36.5608511 * std::pow(0.04, 3)), 1, 1e-8);
}

}  // namespace
}  // namespace cleave::test
