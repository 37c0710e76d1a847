#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "support/scenes.h"

namespace cleave::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

struct Pairing {
  std::string criterion, modification, cells, method = "springs";
};

/// With no contraction, so that the strain is the same everywhere. It breaks at a strain of 1%.
std::string block(const Pairing& pairing) {
  const std::string shape =
      pairing.cells.ends_with("hedra") ? "box = [1, 0.5, 0.5]\nresolution = 4" : "sheet = [1, 0.5]\nresolution = 10";
  return fmt::format(
      "[simulation]\ngravity = [0, 0, 0]\nduration = 0.1\n[[body]]\n{}\ncells = '{}'\nmethod = '{}'\n"
      "material = {{ young = 1e6, poisson = 0, density = 1000, strength = 1e4 }}\n"
      "tear = {{ criterion = '{}', modification = '{}' }}\n",
      shape, pairing.cells, pairing.method, pairing.criterion, pairing.modification);
}

bool fires(const std::string& text, const Vec3& strain) {
  SoftBody body = body_of(scene_of(text));
  for (Vec3& x : body.model().position.values()) x += Vec3{strain[0] * x[0], strain[1] * x[1], strain[2] * x[2]};
  body.model().tear();
  return body.model().tears() > 0;
}

class Criterion : public testing::TestWithParam<Pairing> {};

TEST_P(Criterion, FiresAboveTheStrengthAndNotBelow) {
  EXPECT_FALSE(fires(block(GetParam()), {0.0035, 0, 0}));
  EXPECT_TRUE(fires(block(GetParam()), {0.035, 0, 0}));
}

TEST_P(Criterion, DoesNotFireUnderCompression) {
  EXPECT_FALSE(fires(block(GetParam()), {-0.1, -0.1, -0.1}));
  if (GetParam().modification == "separate_cells") {
    EXPECT_FALSE(fires(block(GetParam()), {-0.1, 0, 0}));
  }
}

TEST_P(Criterion, FollowsARegionsStrength) {
  const std::string region = "[[body.region]]\nrelative_box = [[0, 0, 0], [1, 1, 1]]\nstrength = ";
  EXPECT_TRUE(fires(block(GetParam()) + region + "1e3", {0.0035, 0, 0}));
  EXPECT_FALSE(fires(block(GetParam()) + region + "1e5", {0.035, 0, 0}));
}

TEST_P(Criterion, TearsAFreeBodyAndKeepsMassAndMomentum) {
  const scene::Description scene = scene_of(block(GetParam()) + "position = [1, 2, 3]\nvelocity = [0.1, 0.2, 0.3]");
  SoftBody body = body_of(scene);
  const auto x = body.model().position.values();
  for (std::size_t i = 0; i < x.size(); ++i)
    body.model().velocity.values()[i] +=
        Vec3{std::tanh(9 * (x[i][0] - 1.1)) * 3, 0, 2 * x[i][0]};  // stretches and spins
  const auto linear = [&] { return weighted<Vec3>(body, [](const Vec3&, const Vec3& velocity) { return velocity; }); };
  const Vec3 linear_before = linear();
  const Vec3 angular_before = weighted<Vec3>(body, cross);
  run(body, scene);
  const tearing::Damage& damage = body.model().damage();
  EXPECT_GT(damage.opened_facets, 0);
  EXPECT_THAT(violations(body.map()), testing::IsEmpty());
  EXPECT_NEAR((mass_of(body) + damage.removed_mass) / (body.map().dimension() == 2 ? 0.5 : 250), 1, 1e-12);
  ASSERT_EQ(damage.removed_cells > 0, GetParam().modification.starts_with("remove"));
  if (damage.removed_cells > 0) return;
  EXPECT_LT(norm(linear() - linear_before), 1e-12 * norm(linear_before));
  EXPECT_LT(norm(weighted<Vec3>(body, cross) - angular_before), 1e-12 * norm(angular_before));
}

INSTANTIATE_TEST_SUITE_P(
    Tearing, Criterion,
    testing::ValuesIn(std::vector<Pairing>{{"spring_strain", "split_one_end", "triangles"},
                                           {"spring_strain", "remove_cells_at_edge", "tetrahedra"},
                                           {"spring_force", "split_both_ends", "mixed"},
                                           {"spring_force", "remove_cell", "hexahedra"},
                                           {"shear_strain", "isolate_cell", "quads"},
                                           {"shear_strain", "remove_cell", "hexahedra"},
                                           {"element_strain", "remove_cell", "triangles", "corotational"},
                                           {"element_strain", "split_cell_vertex", "tetrahedra", "corotational"},
                                           {"element_stress", "isolate_cell", "mixed", "corotational"},
                                           {"element_stress", "remove_cell", "hexahedra"},
                                           {"single_force", "split_vertex", "triangles", "corotational"},
                                           {"single_force", "split_vertex", "hexahedra"},
                                           {"vertex_force", "split_vertex", "quads"},
                                           {"vertex_force", "remove_cell", "tetrahedra", "corotational"},
                                           {"vertex_stress", "split_vertex", "mixed"},
                                           {"vertex_stress", "split_vertex", "hexahedra", "corotational"},
                                           {"atomic_edge", "separate_cells", "triangles"},
                                           {"atomic_edge", "separate_cells", "quads"},
                                           {"global_edge", "separate_cells", "triangles"},
                                           {"global_edge", "separate_cells", "mixed", "corotational"},
                                           {"atomic_face", "separate_cells", "hexahedra"},
                                           {"atomic_face", "separate_cells", "tetrahedra", "corotational"},
                                           {"global_face", "separate_cells", "tetrahedra"}}),
    [](const auto& each) {
      return words_of(each.param.criterion + " " + each.param.modification + " " + each.param.cells);
    });

// Finite elements hold a uniform stress exactly, so these must fire at the very strength.
TEST(Thresholds, AreTheMaterialsStrength) {
  for (const std::string cells : {"triangles", "tetrahedra"}) {
    for (const std::string criterion : {"element_strain", "element_stress", "vertex_stress"}) {
      const std::string text = block({criterion, "remove_cell", cells, "corotational"});
      EXPECT_FALSE(fires(text, {0.0098, 0, 0})) << criterion << cells;
      EXPECT_TRUE(fires(text, {0.0101, 0, 0})) << criterion << cells;
    }
  }
  // Under uniaxial stress a lattice of squares contracts by a third.
  for (const std::string criterion : {"atomic_edge", "vertex_force"}) {
    EXPECT_FALSE(fires(block({criterion, "remove_cell", "quads"}), {0.0098, -0.0098 / 3, 0})) << criterion;
    EXPECT_TRUE(fires(block({criterion, "remove_cell", "quads"}), {0.0102, -0.0102 / 3, 0})) << criterion;
  }
}

TEST(Thresholds, CanBeForces) {
  const std::string text =
      "[[body]]\nsheet = [1, 1]\nresolution = 10\ncells = 'quads'\nmaterial = 'cloth'\nstiffness = { stretch = 60 }\n"
      "tear = { criterion = 'spring_force', force = 0.6 }";
  EXPECT_FALSE(fires(text, {0.099, 0, 0}));
  EXPECT_TRUE(fires(text, {0.101, 0, 0}));
}

TEST(Thresholds, OfBendingAreTheStrainAtTheSurface) {
  for (const double strain : {0.0098, 0.0102}) {
    SoftBody body = body_of(scene_of(block({"bending_strain", "separate_cells", "quads"}) + "thickness = 0.01"));
    const double radius = 0.01 / (2 * strain);
    for (Vec3& x : body.model().position.values())
      x = {radius * std::sin(x[0] / radius), x[1], radius * std::cos(x[0] / radius)};
    body.model().tear();
    EXPECT_EQ(body.model().tears() > 0, strain > 0.01);
  }
}

TEST(Criteria, StoreForcesOnlyIfTheyReadThem) {
  for (const std::string criterion : {"global_edge", "atomic_edge"}) {
    SoftBody body = body_of(scene_of(block({criterion, "separate_cells", "quads"})));
    for (Vec3& x : body.model().position.values()) x[0] *= 1.001;
    for (int step = 0; step < 8; ++step) body.step(body.stable_step(), {});
    EXPECT_EQ(norm(body.map().column<Vec3>("corner_force")[{0}]) > 0, criterion == "atomic_edge");
  }
}

TEST(Criteria, ThatDoNotFitAreRefusedWithThoseThatDo) {
  const auto expect_refusal = [](const std::string& text, const std::string& fault, const std::string& fitting) {
    EXPECT_THAT(
        [&] { body_of(scene_of(text)); },
        testing::ThrowsMessage<InputError>(AllOf(HasSubstr("scene.toml:4:1"), HasSubstr(fault), HasSubstr(fitting))));
  };
  expect_refusal(block({"atomic_edge", "separate_cells", "hexahedra"}), "'atomic_edge' does not fit a solid",
                 "are: atomic_face, element_stress, global_face");
  expect_refusal(block({"spring_force", "remove_cell", "triangles", "corotational"}), "'spring_force' does not fit",
                 "element_strain");
  expect_refusal(block({"vertex_stres", "remove_cell", "quads"}), "no criterion 'vertex_stres'", "vertex_stress");
  expect_refusal(block({"atomic_edge", "split_vertex", "quads"}), "'split_vertex' does not fit",
                 "are: separate_cells, remove_cell");
  expect_refusal(block({"vertex_force", "split_vertex", "quads"}) + "interactions = ['volume_shear']",
                 "'volume_shear' does not fit a sheet", "linear_shear");
}

}  // namespace
}  // namespace cleave::test
