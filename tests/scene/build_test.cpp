#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <nlohmann/json.hpp>

#include "support/environment.h"

namespace cleave::test {
namespace {

namespace fs = std::filesystem;
using nlohmann::json;
using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

TEST(Build, MakesASimulatorThatStandsAloneAndAgreesWithRun) {
  const TempDir folder;
  const TempDir inputs;
  inputs.write("blade.clv", read_file(source_dir() / "examples/blade.clv"));
  inputs.write("sheet.obj", read_file(source_dir() / "examples/sheet.obj"));
  const std::string scene = inputs.write("scene.toml", R"toml(
[simulation]
duration = 0.06
frames = 3
[[body]]
name = "a \"name\" */ )\""
mesh = "sheet.obj"
scale = 0.1
material = "cloth"
interactions = ["stretch"]
load = [{ relative_box = [[1, 0, 0], [1, 1, 1]], velocity = [2, 0, 1] }]
tear = { rules = "blade.clv", criterion = "blade", threshold = 0.03125 }
[[body]]
box = [1, 0.5, 0.5]
resolution = 4
method = "corotational"
material = "cloth"
load = [{ relative_box = [[1, 0, 0], [1, 1, 1]], velocity = [20, 0, 1] }]
tear = { criterion = "element_stress" }
)toml");
  const Outcome ran = run_cleave({"run", scene, "-o", folder / "jit", "--json"});
  ASSERT_EQ(ran.status, 0) << ran.err;
  const Outcome built = run_cleave({"build", scene, "-o", folder / "a project"});
  ASSERT_EQ(built.status, 0) << built.err << read_file(folder / "a project/build.log");
  EXPECT_THAT(run_cleave({"build", scene, "-o", folder / "a project"}).err, HasSubstr("pass --force"));
  EXPECT_THAT(run_cleave({"build", scene, "-o", folder / "jit", "--force"}).err,
              HasSubstr("something other than a simulator"));
  EXPECT_THAT(read_file(folder / "a project/body1.cpp"),
              AllOf(HasSubstr("rows_stretch"), HasSubstr("0.03125"), Not(HasSubstr("rows_corotational")),
                    Not(HasSubstr("remove_cell"))));

  fs::rename(folder / "a project/simulator", folder / "moved");
  fs::remove_all(folder / "a project");
  fs::remove_all(inputs.path());
  EXPECT_THAT(run_program({"/usr/bin/ldd", folder / "moved"}).out,
              AllOf(HasSubstr("libc.so"), Not(HasSubstr("LLVM")), Not(HasSubstr("antlr")), Not(HasSubstr("pugixml")),
                    Not(HasSubstr("tinygltf"))));
  EXPECT_EQ(run_program({folder / "moved"}).status, 2);
  const Outcome alone = run_program({folder / "moved", "-o", folder / "alone", "--json", "--threads", "1"});
  ASSERT_EQ(alone.status, 0) << alone.err;
  const json bodies = json::parse(alone.out)["bodies"];
  EXPECT_EQ(bodies, json::parse(ran.out)["bodies"]);
  EXPECT_GT(bodies[0]["opened_facets"], 0);
  EXPECT_GT(bodies[1]["removed_cells"], 0);
  for (const std::string frame : {"/frames/body1_0002.vtu", "/frames/body2_0002.vtu"}) {
    EXPECT_TRUE(read_file(folder / "alone" + frame) == read_file(folder / "jit" + frame)) << frame;
  }
}

}  // namespace
}  // namespace cleave::test
