#include <gmock/gmock.h>

#include "runs.h"

namespace cleave::test {
namespace {

using testing::AllOf;
using testing::ContainsRegex;
using testing::HasSubstr;

class Sweep : public testing::Test {
 protected:
  /// The block starts below the last of these grounds.
  std::vector<std::string> command(const std::string& seeds) const {
    return {binary_dir() / "bin/cleave",
            "sweep",
            scene,
            "-o",
            folder / "it's a sweep",
            "--seeds",
            seeds,
            "--vary",
            "ground=0,-5,1"};
  }
  void expect_table() const {
    EXPECT_THAT(read_file(folder / "it's a sweep/sweep.csv"),
                AllOf(testing::StartsWith("run,ground,seed,status,pieces,"), ContainsRegex(",0,2,done,[2-9],27.6"),
                      HasSubstr(",-5,2,done,1,27.6"), ContainsRegex(",1,2,failed,.*below the ground")));
    EXPECT_THAT(read_file(folder / "it's a sweep/sweep.png"), testing::StartsWith("\x89PNG"));
  }

  TempDir folder;
  std::string scene = folder.write("scene.toml", quick_break());
};

TEST_F(Sweep, GoesOnAfterAFailureAndSkipsWhatIsFinished) {
  const Outcome first = run_program(command("1"));
  EXPECT_EQ(first.status, 1);
  EXPECT_THAT(first.out, HasSubstr("runs 3, finished before 0, failed 1")) << first.err;
  EXPECT_THAT(run_program(command("2")).out, HasSubstr("runs 6, finished before 2, failed 2"));
  expect_table();
}

TEST_F(Sweep, AChangedMeshRunsAfresh) {
  scene = folder.write("scene.toml", R"(simulation = { duration = 0.01, frames = 2 }
    body = [{ mesh = "shape.obj", method = "rigid" }])");
  const auto sweep_with_tip = [&](const std::string& tip) {
    folder.write("shape.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 " + tip + "\nf 1 3 2\nf 1 2 4\nf 2 3 4\nf 3 1 4\n");
    return run_cleave({"sweep", scene, "-o", folder / "sweep", "--seeds", "1"}).out;
  };
  EXPECT_THAT(sweep_with_tip("1"), HasSubstr("runs 1, finished before 0, failed 0"));
  EXPECT_THAT(sweep_with_tip("2"), HasSubstr("runs 1, finished before 0, failed 0"));
  EXPECT_THAT(sweep_with_tip("1"), HasSubstr("runs 1, finished before 1, failed 0"));
}

TEST_F(Sweep, AMisspeltKeyIsRefusedBeforeAnyRun) {
  const Outcome outcome = run_cleave({"sweep", scene, "-o", folder / "sweep", "--vary", "body.velocty.y=1,2"});
  EXPECT_THAT(outcome.err, HasSubstr("velocty"));
  EXPECT_FALSE(std::filesystem::exists(folder / "sweep"));
}

TEST_F(Sweep, RunsAsAJobArrayOnSlurm) {
  std::vector<std::string> words{source_dir() / "tests/product/with_slurm", folder / "slurm"};
  std::ranges::copy(command("2"), std::back_inserter(words));
  words.emplace_back("--slurm");
  const Outcome outcome = run_program(words);
  if (outcome.status == 77) GTEST_SKIP() << outcome.err;
  EXPECT_THAT(outcome.out, HasSubstr("runs 6, finished before 0, failed 2")) << outcome.err;
  expect_table();
  EXPECT_THAT(read_file(folder / "slurm/jobs"), HasSubstr("ArrayTaskId=5"));
}

}  // namespace
}  // namespace cleave::test
