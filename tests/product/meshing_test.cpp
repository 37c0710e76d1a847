#include <gmock/gmock.h>

#include "runs.h"

namespace cleave::test {
namespace {

namespace fs = std::filesystem;

class MeshCache : public testing::Test {
 protected:
  /// A pyramid with no bottom, which gets a warning.
  Outcome run_with_height(const std::string& height, const std::string& option = "--json") const {
    folder.write("open.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 " + height + "\nf 1 2 4\nf 2 3 4\nf 3 1 4\n");
    return run_program({"env", "CLEAVE_CACHE=" + folder / "cache", binary_dir() / "bin/cleave", "run", scene, "-o",
                        folder / "run", "--force", option});
  }
  static double measure(const Outcome& outcome) { return nlohmann::json::parse(outcome.out)["bodies"][0]["measure"]; }
  std::map<fs::path, fs::file_time_type> meshes() const {
    std::map<fs::path, fs::file_time_type> found;
    for (const auto& entry : fs::directory_iterator(folder / "cache")) {
      if (entry.path().extension() == ".cells") found[entry.path()] = entry.last_write_time();
    }
    return found;
  }

  TempDir folder;
  std::string scene = folder.write("scene.toml", R"(simulation = { duration = 0.01, frames = 2 }
    body = [{ mesh = "open.obj", method = "sph", material = "concrete", resolution = 6 }])");
};

TEST_F(MeshCache, GivesTheSameBodyAndWarningsAndSeesAChangedMesh) {
  const Outcome first = run_with_height("1");
  EXPECT_THAT(first.err, testing::HasSubstr("is open"));
  const auto stored = meshes();
  EXPECT_EQ(stored.size(), 1);
  const Outcome second = run_with_height("1");
  EXPECT_EQ(meshes(), stored);
  EXPECT_EQ(second.err, first.err);
  EXPECT_EQ(measure(second), measure(first));
  EXPECT_EQ(run_with_height("1", "--strict").status, 1);
  EXPECT_GT(measure(run_with_height("2")), 1.5 * measure(first));
}

TEST(Meshing, WarnsOfTooFewCellsAndOfLostVolume) {
  const auto warnings = [](const std::string& shape) {
    Stage stage("body = [{ method = 'fem', material = 'concrete', " + shape + " }]");
    stage.host().mesh(stage.scene().bodies[0]);
    return stage.warnings();
  };
  EXPECT_THAT(warnings("mesh = '" + (source_dir() / "examples/tetrahedron.msh").string() + "'"),
              testing::Contains(testing::HasSubstr("only 1 tetrahedra")));
  EXPECT_THAT(warnings("torus = [1, 0.3], resolution = 6"), testing::Contains(testing::HasSubstr("off its volume")));
}

}  // namespace
}  // namespace cleave::test
