// Each test waits until the command has reached a stage, sends one signal, and looks at what is left. None is timed.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include <csignal>
#include <nlohmann/json.hpp>

#include "support/environment.h"

namespace cleave::test {
namespace {

constexpr std::string_view endless_cloth = R"(
  simulation = { duration = 100, frames = 10000, integrator = "symplectic" }
  body = [{ sheet = [1, 1], resolution = 8, material = "cloth" }])";
constexpr std::string_view endless_bounce = R"(
  simulation = { duration = 1000, frames = 10000, ground = 0, time_step = 1e-4 }
  body = [{ box = [1, 1, 1], position = [0, 2, 0], method = "rigid", restitution = 1 }])";

constexpr std::string_view has_third_frame = "find . -path '*/new/frames/body1_0002.vtu' | grep -q .";

class Signals : public testing::Test {
 protected:
  /// Runs `cleave` in the folder, and sends it the signal once the shell's `condition` holds.
  Outcome interrupt(const std::string& arguments, std::string_view condition, const std::string& signal) const {
    const std::string script = fmt::format(
        "mkdir -p tmp; TMPDIR=$PWD/tmp \"$0\" {} & until {}; do kill -0 $! || break; sleep 0.02; done 2>/dev/null; "
        "kill -{} $!; wait $!",
        arguments, condition, signal);
    return run_program({"bash", "-c", script, binary_dir() / "bin/cleave"}, folder.path());
  }

  nlohmann::json summary_in(const std::string& run) const {
    return nlohmann::json::parse(read_file(folder / (run + "/summary.json")));
  }

  std::string temporaries() const { return output_of({"find", ".", "-name", ".cleave-*"}, folder.path()); }

  TempDir folder;
};

TEST_F(Signals, ARunKeepsItsFramesSoFarAndCanBeReplaced) {
  for (const auto& [scene, signal, number] :
       {std::tuple(endless_cloth, "INT", SIGINT), std::tuple(endless_bounce, "TERM", SIGTERM)}) {
    folder.write("scene.toml", scene);
    const Outcome outcome = interrupt("run scene.toml -o out --force --json", has_third_frame, signal);

    EXPECT_EQ(outcome.status, 128 + number);
    EXPECT_THAT(nlohmann::json::parse(outcome.out)["error"].get<std::string>(),
                testing::StartsWith("interrupted; the frames so far are in out"));
    const nlohmann::json summary = summary_in("out");
    EXPECT_EQ(summary["interrupted"], true);
    ASSERT_GE(summary["bodies"][0]["frames"].size(), 2);
    const std::string last = summary["bodies"][0]["frames"].back();
    EXPECT_THAT(read_file(folder / ("out/" + last)), testing::EndsWith("</VTKFile>\n"));
    EXPECT_THAT(read_file(folder / "out/frames.pvd"), testing::HasSubstr(last));
    EXPECT_EQ(temporaries(), "");
  }
}

TEST_F(Signals, AnInterruptedRunDoesNotReplaceAFinishedOne) {
  const std::vector<std::string> short_run{"run", "short.toml", "-o", "out", "--force"};
  folder.write("short.toml", "simulation.duration = 0.01\nbody = [{ sphere = 1, method = 'rigid' }]");
  ASSERT_EQ(run_cleave(short_run, folder.path()).status, 0);
  const nlohmann::json finished = summary_in("out");

  folder.write("scene.toml", endless_bounce);
  for (int attempt = 0; attempt < 2; ++attempt) {
    const Outcome outcome = interrupt("run scene.toml -o out --force", has_third_frame, "INT");
    EXPECT_THAT(outcome.err, testing::HasSubstr("out/interrupted, and the earlier run is as it was"));
    EXPECT_EQ(summary_in("out"), finished);
    EXPECT_EQ(summary_in("out/interrupted")["interrupted"], true);
  }

  ASSERT_EQ(run_cleave(short_run, folder.path()).status, 0);
  EXPECT_FALSE(std::filesystem::exists(folder / "out/interrupted"));
}

TEST_F(Signals, OneDuringMeshingStopsTheMesherAndCachesNothing) {
  folder.write("scene.toml", "body = [{ torus = [1, 0.4], resolution = 40, material = 'glass', method = 'fem' }]");
  setenv("CLEAVE_CACHE", (folder / "cache").c_str(), 1);
  const Outcome outcome = interrupt("run scene.toml -o out", "grep -q . /proc/$!/task/*/children", "TERM");

  EXPECT_EQ(outcome.status, 128 + SIGTERM);
  EXPECT_THAT(outcome.err, testing::EndsWith("error: interrupted\n"));
  EXPECT_EQ(output_of({"find", ".", "-type", "f"}, folder.path()), "./scene.toml\n");
  EXPECT_EQ(run_program({"find", "/proc", "-maxdepth", "2", "-name", "cwd", "-lname", folder / "tmp/*"}).out, "");
}

TEST_F(Signals, WhatAKilledRunLeftGoesWithTheNextButALivingRunsStays) {
  folder.write("scene.toml", endless_bounce);
  const std::string convert =
      fmt::format("\"$0\" convert '{}' cube.off", (source_dir() / "examples/cube.obj").string());

  // Another command writes into the same folder while the run lives, and then the run is killed.
  interrupt("run scene.toml -o out", fmt::format("{} && {}", has_third_frame, convert), "KILL");
  ASSERT_TRUE(std::filesystem::exists(folder / "cube.off"));
  EXPECT_NE(temporaries(), "");

  folder.write(".cleave-notes", "a user's file");
  output_of({"bash", "-c", convert, binary_dir() / "bin/cleave"}, folder.path());
  EXPECT_EQ(temporaries(), "./.cleave-notes\n");
}

}  // namespace
}  // namespace cleave::test
