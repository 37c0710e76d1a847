#include <gmock/gmock.h>

#include <numeric>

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

/// A copy of the command, whose mesher is a script that may call the real one as $real.
class FaultyMesher : public testing::Test {
 protected:
  FaultyMesher() {
    fs::create_directory(folder / "bin");
    fs::copy_file(binary_dir() / "bin/cleave", folder / "bin/cleave");
    fs::create_directory_symlink(binary_dir() / "share", folder / "share");
  }

  Outcome run_with_mesher(const std::string& script) const {
    const std::string real = binary_dir() / "bin/cleave-mesher";
    fs::permissions(folder.write("bin/cleave-mesher", "#!/bin/sh\nreal='" + real + "'\n" + script + "\n"),
                    fs::perms::owner_all);
    return run();
  }
  Outcome run() const {
    return run_program({"env", "CLEAVE_CACHE=" + folder / "cache", folder / "bin/cleave", "run", scene, "-o",
                        folder / "run", "--force"});
  }
  void expect_error(const Outcome& outcome, const std::string& cause) const {
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome.err, testing::HasSubstr(cause));
    EXPECT_THAT(outcome.err, testing::Not(testing::HasSubstr("level set")));
    EXPECT_FALSE(fs::exists(folder / "cache"));
  }

  TempDir folder;
  std::string scene = folder.write("scene.toml", R"(simulation = { duration = 0.01, frames = 2 }
    body = [{ cylinder = [1, 2], method = "fem", material = "concrete", resolution = 4 }])");
};

TEST_F(FaultyMesher, AFaultOfTheMachineIsAnErrorAndIsNotCached) {
  expect_error(run(), "cannot start");
  expect_error(run_with_mesher("echo 'libnglib.so: no such file' >&2; exit 127"), "libnglib.so: no such file");
  expect_error(run_with_mesher("kill -KILL $$"), "was killed");
  expect_error(run_with_mesher("kill -TERM $$"), "ended by a signal");
  expect_error(run_with_mesher("ulimit -c 0; kill -XCPU $$"), "processor time");
  expect_error(run_with_mesher(R"(ln -s /dev/full cells; exec "$real" "$@")"), "make room");
  expect_error(run_with_mesher(R"(truncate -s 100 surface; exec "$real" "$@")"), "make room");
  expect_error(run_with_mesher("echo 8 5 >cells"), "cannot be read");
}

TEST_F(FaultyMesher, TooMuchWorkLeadsToALevelSetAndThenToAdvice) {
  const Outcome outcome = run_with_mesher(R"(exec "$real" "$1" "$2" 10 "$4" "$5")");
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.err, testing::HasSubstr("limit on work, so its surface goes through a level set"));
  EXPECT_THAT(outcome.err, testing::HasSubstr("try `resolution = 8`"));
}

TEST(Meshing, TheMesherHasOneThreadAndDiesWithItsParent) {
  // The surface comes through a pipe, which holds the mesher back until its parent is dead. `cat` waits for its end.
  const TempDir folder;
  const std::string script = R"(
    mkfifo surface output
    sh -c 'LD_PRELOAD=libopenblas.so.0 "$0" surface cells 1000000 60 $$ >output & echo $! >pid; wait' "$0" &
    parent=$!
    exec 4<output 3>surface
    until [ -s pid ]; do sleep 0.1; done
    grep Threads /proc/$(cat pid)/status
    kill -KILL $parent; wait $parent
    (echo 4 4  0 0 0  1 0 0  0 1 0  0 0 1  0 2 1  0 1 3  1 2 3  2 0 3 >&3)
    exec 3>&-
    cat <&4)";
  const Outcome outcome = run_program({"timeout", "300", "env", "ASAN_OPTIONS=verify_asan_link_order=0", "sh", "-c",
                                       script, binary_dir() / "bin/cleave-mesher"},
                                      folder.path());
  EXPECT_EQ(outcome.out, "Threads:\t1\n") << outcome.err;
  EXPECT_FALSE(fs::exists(folder / "cells"));
}

/// The warnings, or else the error.
std::string messages_of_meshing(const std::string& shape) {
  Stage stage("body = [{ method = 'fem', material = 'concrete', " + shape + " }]");
  try {
    stage.host().mesh(stage.scene().bodies[0]);
  } catch (const InputError& error) {
    return error.what();
  }
  return std::accumulate(stage.warnings().begin(), stage.warnings().end(), std::string());
}

std::string advice_in(const std::string& message) {
  const std::size_t start = message.find('`') + 1;
  return message.substr(start, message.find('`', start) - start);
}

TEST(Meshing, WarnsOfTooFewCellsAndOfLostVolumeWithAdviceThatHelps) {
  const std::string tetrahedron = "mesh = '" + (source_dir() / "examples/tetrahedron.msh").string() + "'";
  const std::string too_few = messages_of_meshing(tetrahedron);
  EXPECT_THAT(too_few, testing::HasSubstr("only 1 tetrahedra"));
  EXPECT_EQ(messages_of_meshing(tetrahedron + ", " + advice_in(too_few)), "");

  const std::string lost = messages_of_meshing("torus = [1, 0.3], resolution = 6");
  EXPECT_THAT(lost, testing::HasSubstr("off its volume"));
  EXPECT_EQ(advice_in(lost), "resolution = 12");
}

TEST(Meshing, AResolutionThatIsTooHighIsRefusedWithTheHighestThatIsNot) {
  // A cylinder as high as it is wide has an area of nearly 1.5 pi d^2, and a triangle one of 0.433 (d / resolution)^2.
  for (const std::string resolution : {"136", "1000"})
    EXPECT_EQ(advice_in(messages_of_meshing("cylinder = [1, 2], resolution = " + resolution)), "resolution = 135");
}

}  // namespace
}  // namespace cleave::test
