// Scene files and run folders, through the command.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <nlohmann/json.hpp>

#include "io/mesh_file.h"
#include "mesh/export_map.h"
#include "support/environment.h"
#include "support/measures.h"

namespace cleave::test {
namespace {

namespace fs = std::filesystem;
using nlohmann::json;
using testing::HasSubstr;

class Scenes : public testing::Test {
 protected:
  /// A small body whose ends are pulled apart.
  static std::string pulled(const std::string& simulation = "", const std::string& body = "sheet = [1, 0.5]") {
    return "[simulation]\nduration = 0.3\ngravity = [0, 0, 0]\n" + simulation +
           "\n[[body]]\nresolution = 6\nmaterial = \"cloth\"\n" + body +
           "\n[[body.load]]\nbox = [[-1, -1, -1], [-0.5, 1, 1]]\nvelocity = [-1, 0, 0]\n"
           "[[body.load]]\nbox = [[0.5, -1, -1], [1, 1, 1]]\nvelocity = [1, 0, 0]\n";
  }
  Outcome run(const std::string& scene, const std::vector<std::string>& more = {}) const {
    std::vector<std::string> words{"run", folder.write("scene.toml", scene), "-o", output};
    words.insert(words.end(), more.begin(), more.end());
    return run_cleave(words);
  }
  void expect_refusal(const std::string& scene, const std::string& message) const {
    const Outcome outcome = run(scene);
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome.err, HasSubstr(message));
    EXPECT_EQ(std::distance(fs::directory_iterator(folder.path()), {}), 1);
  }

  TempDir folder;
  fs::path output = folder / "run";
};

TEST_F(Scenes, FragmentsAddUpToTheBody) {
  for (const bool solid : {false, true}) {
    const Outcome outcome =
        run(pulled("frames = 3", solid ? "box = [1, 0.5, 0.25]" : "sheet = [1, 0.5]"), {"--json", "--force"});
    ASSERT_EQ(outcome.status, 0) << outcome.err;
    const json body = json::parse(outcome.out)["bodies"][0];
    EXPECT_EQ(body, json::parse(read_file(output / "summary.json"))["bodies"][0]);
    const double size = solid ? 0.125 : 0.5;
    double mass = 0;
    double measure = 0;
    for (const json& fragment : body["fragments"]) {
      const GMap piece = read_mesh(output / fragment["file"].get<std::string>());
      const mesh::CellList skin = mesh::export_map(piece);
      EXPECT_NEAR(solid ? enclosed_volume(skin) : mesh::measure(skin), fragment["measure"].get<double>(), 1e-12);
      mass += fragment["mass"].get<double>();
      measure += fragment["measure"].get<double>();
    }
    EXPECT_GE(body["fragments"].size(), 2);
    EXPECT_NEAR(measure, size, 1e-12);
    EXPECT_NEAR(body["measure"].get<double>(), size, 1e-12);
    EXPECT_NEAR(mass / (300 * size * (solid ? 1 : 1e-3)), 1, 1e-12);
    EXPECT_THAT(read_file(output / "frames.pvd"), HasSubstr("frames/body1_0002.vtu"));
    EXPECT_THAT(read_file(output / "frames/body1_0002.vtu"), HasSubstr("\"stress\""));
    EXPECT_THAT(read_file(output / "preview.png"), testing::StartsWith("\x89PNG"));
  }
}

TEST_F(Scenes, OutputSettingsAndThreadsDoNotChangeTheResult) {
  ASSERT_EQ(run(pulled("frames = 2"), {"--threads", "1"}).status, 0);
  const std::string last = read_file(output / "frames/body1_0001.vtu");
  ASSERT_EQ(run(pulled("frames = 8"), {"--force", "--threads", "2"}).status, 0);
  EXPECT_EQ(read_file(output / "frames/body1_0007.vtu"), last);
}

TEST_F(Scenes, EarlierWorkIsNotOverwritten) {
  ASSERT_EQ(run(pulled("frames = 2")).status, 0);
  EXPECT_THAT(run(pulled()).err, HasSubstr("pass --force"));
  folder.write("run/notes.txt", "mine");
  EXPECT_THAT(run(pulled(), {"--force"}).err, HasSubstr("holds 'notes.txt'"));
  EXPECT_EQ(read_file(output / "notes.txt"), "mine");
}

TEST_F(Scenes, AUsersModuleCanReplaceTheCriterion) {
  folder.write("mine.clv",
               "dimension 2 import tearing script shatter(threshold: real) -> int { return sweep separate_cells }");
  const Outcome outcome =
      run(pulled("frames = 2") + "[body.tear]\nrules = \"mine.clv\"\ncriterion = \"shatter\"", {"--json"});
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  const json pieces = json::parse(outcome.out)["bodies"][0]["fragments"];
  for (const json& piece : pieces) EXPECT_EQ(read_mesh(output / piece["file"].get<std::string>()).dart_count(), 6);
}

TEST_F(Scenes, AUsersModuleCanAddAnInteractionAndAModification) {
  folder.write("mine.clv", R"(dimension 2 import tearing
    rule wind(density: real) on corner { match hook c<> set c.force += vec3(0, 0, c.corner_mass * density) }
    script crumble(v: dart, normal: vec3) -> int { for c in cells(cell) { remove_cell(c, normal) } return 0 })");
  const Outcome outcome = run(pulled("frames = 31", "sheet = [1, 0.5]\ninteractions = ['stretch', 'wind']") +
                                  "[body.tear]\nrules = 'mine.clv'\nmodification = 'crumble'",
                              {"--json"});
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  const json body = json::parse(outcome.out)["bodies"][0];
  EXPECT_NEAR(body["removed_mass"].get<double>(), 0.15, 1e-14);
  EXPECT_THAT(body["fragments"], testing::IsEmpty());
  // After 0.01 s, the middle has yet to feel the held ends.
  const GMap frame = read_mesh(output / "frames/body1_0001.vtu");
  double fastest = 0;
  for (const Vec3& velocity : frame.column<Vec3>("velocity").values()) fastest = std::max(fastest, velocity[2]);
  EXPECT_NEAR(fastest, 300 * 0.01, 0.6);
}

TEST_F(Scenes, AStiffBodyIsSteppedImplicitly) {
  const Outcome outcome = run(
      "[simulation]\nframes = 2\nground = -0.1\n[[body]]\nbox = [0.01, 0.01, 0.01]\nresolution = 1\nmaterial = 'stone'",
      {"--json"});
  EXPECT_THAT(outcome.err, HasSubstr("so the run is implicit"));
  EXPECT_EQ(json::parse(outcome.out)["steps"], 1000);
}

TEST_F(Scenes, ADivergingRunSaysWhyAndKeepsItsFrames) {
  const Outcome outcome = run(pulled("time_step = 0.03") + "[body.tear]\nthreshold = 1e30");
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.err, testing::AllOf(HasSubstr("diverged at t ="), HasSubstr("above the stable")));
  EXPECT_TRUE(fs::exists(output / "frames/body1_0000.vtu"));
}

TEST_F(Scenes, ARuleThatFailsKeepsTheFramesToo) {
  folder.write("mine.clv", R"(dimension 2 import tearing
    script fussy() { if any(v.position.x > 0.6 for v in cells(vertex)) { fail "too far" } })");
  const Outcome outcome = run(pulled() + "[body.tear]\nrules = 'mine.clv'\ncriterion = 'fussy'");
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.err, HasSubstr("too far; that was at t = 0.1"));
  EXPECT_TRUE(fs::exists(output / "frames/body1_0010.vtu"));
}

TEST_F(Scenes, BadScenesAreRefusedWithPlaceAndCause) {
  expect_refusal(pulled("gravty = [0, 0, 0]"),
                 "scene.toml:4:1: error: unknown key 'gravty' in [simulation]; the nearest is 'gravity'");
  expect_refusal(pulled("drag = -1"), "its range is from 0 to 1e+09 1/s");
  expect_refusal(pulled("drag = 0,5"), "scene.toml:4:9: error: this is not TOML");
  expect_refusal(pulled("", "mesh = \"absent.obj\""), "there is no file");
  expect_refusal(pulled("", "sheet = [0.5, 0.5]"),
                 "this load selects no vertex; at rest the body spans [-0.25, -0.25, 0]");
  expect_refusal(pulled("", "sphere = 1\nmethod = \"bem\""), "needs the material's 'toughness'");
  expect_refusal(pulled("ground = 0"), "starts 0.25 m below the ground");
  expect_refusal(pulled("time_step = 1e-12"), "takes 3e+11 steps");
  expect_refusal("a = " + std::string(100'000, '['), "scene.toml:1:");
  expect_refusal("# \xFF\nname = \"\xFF\"", "scene.toml:");
  expect_refusal("", "the scene has no [[body]]");
}

}  // namespace
}  // namespace cleave::test
