#include "cleave/scene.h"

#include <gmock/gmock.h>

#include <limits>

#include "cleave/files.h"
#include "support/environment.h"

namespace cleave::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

std::string error_of(const Scene& scene) {
  try {
    scene.check();
  } catch (const InputError& error) {
    return error.what();
  }
  return "";
}

Scene one_block() {
  Scene scene;
  scene.add_body().set("box", {1, 2, 0.5}).set("material", "concrete").set("method", "fem");
  return scene;
}

TEST(SceneFromCode, TakesEveryKindOfValue) {
  Scene scene = one_block();
  scene.simulation().set("frames", std::size_t{3}).set("duration", 0.5F).set("gravity", Vec3{0, 0, -1});
  scene.body(0).set("name", std::string("slab")).table("fem").set("refine_cracks", false);
  scene.body(0).add("load").set("relative_box", {{0, 0, 0}, {1, 0, 1}}).set("displacement", {0, 0, 0});
  scene.add_body().set("sheet", {1, 1}).set("material", "cloth").set("interactions", {"stretch"});
  scene.add_body().set("mesh", source_dir() / "examples/cube.obj").set("fixed", true);
  scene.add_collider().set("sphere", 1);
  EXPECT_EQ(error_of(scene), "");
}

TEST(SceneFromCode, IsCheckedAsAFileIsAndNamesTheWayToTheFault) {
  Scene scene = one_block();
  scene.body(0).set("velocty", {0, 1, 0});
  EXPECT_THAT(error_of(scene), AllOf(HasSubstr("scene.body[0].velocty: error"), HasSubstr("nearest is 'velocity'")));

  scene.body(0).remove("velocty").table("fem").set("cycles", 1.5);
  EXPECT_THAT(error_of(scene), HasSubstr("scene.body[0].fem.cycles: error: 'cycles' takes a whole number"));

  scene.body(0).remove("fem").set("position", {0, std::numeric_limits<double>::quiet_NaN(), 0});
  EXPECT_THAT(error_of(scene), HasSubstr("'position' has the value nan"));

  EXPECT_THAT(error_of(Scene()), HasSubstr("no [[body]]"));
  EXPECT_THROW(scene.body(1), InputError);
  EXPECT_THROW(scene.body(0).table("box"), InputError);
  EXPECT_THROW(scene.body(0).add("method"), InputError);
  EXPECT_THROW(scene.body(0).tables("box"), InputError);
}

TEST(SceneFromCode, RefusesAMapThatNoMethodCouldUse) {
  const auto error_with = [](GMap map) {
    Scene scene;
    scene.add_body(std::move(map)).set("material", "cloth");
    return error_of(scene);
  };
  GMap cube = read_mesh(source_dir() / "examples/cube.obj");
  EXPECT_EQ(error_with(cube), "");
  EXPECT_THAT(error_with(GMap(3)), HasSubstr("is empty"));

  cube.column<Vec3>("position")[{0}][1] = std::numeric_limits<double>::infinity();
  EXPECT_THAT(error_with(cube), HasSubstr("not finite"));
  cube.remove_embedding("position");
  EXPECT_THAT(error_with(cube), HasSubstr("needs 'position'"));
}

TEST(SceneFromFile, ACopyIsItsOwnAndKeepsThePlacesOfTheFile) {
  const TempDir folder;
  const Scene original = read_scene(folder.write("a.toml", "[[body]]\nsphere = 1\nmaterial = 'cloth'\n"));
  Scene copy = original;
  copy.body(0).set("box", {1, 1, 1});

  EXPECT_THAT(error_of(copy), HasSubstr("a.toml:2:10: error: [[body]] takes either 'box' or 'sphere'"));
  EXPECT_EQ(error_of(original), "");
  EXPECT_THROW(parse_scene("[[body]]\nsphere = -1"), InputError);
}

}  // namespace
}  // namespace cleave::test
