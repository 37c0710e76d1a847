#include <gmock/gmock.h>

#include "runs.h"
#include "support/gltf_validator.h"

namespace cleave::test {
namespace {

std::vector<std::string> example_names() {
  std::vector<std::string> names;
  for (const auto& entry : std::filesystem::directory_iterator(source_dir() / "examples")) {
    if (entry.path().extension() == ".toml") names.push_back(entry.path().stem());
  }
  std::ranges::sort(names);
  return names;
}

class Example : public testing::TestWithParam<std::string> {};

TEST_P(Example, BreaksKeepsItsMassAndIsTheSameWhenBuiltAndOnOneThread) {
  const TempDir folder;
  const nlohmann::json summary = summary_of({"run", GetParam(), "-o", folder / "run", "--threads", "2"});
  int damage = 0;
  for (const nlohmann::json& body : summary["bodies"]) {
    const double mass = sum_of(body, "mass") + body.value("removed_mass", 0.0);
    EXPECT_NEAR(mass / body["mass"].get<double>(), 1, body["method"] == "bem" ? 0.01 : 1e-9);
    damage += body.value("opened_facets", 0) + body.value("cracks", 0) + static_cast<int>(body["fragments"].size()) - 1;
  }
  EXPECT_GT(damage, 0);
  expect_valid_gltf(folder / "run/animation.glb");

  // Many examples have the same rules, whose code is then compiled once.
  const Outcome built = run_program({"env", "CMAKE_CXX_COMPILER_LAUNCHER=ccache", "CCACHE_BASEDIR=" + folder / "",
                                     binary_dir() / "bin/cleave", "build", GetParam(), "-o", folder / "project"});
  ASSERT_EQ(built.status, 0) << built.err;
  const Outcome alone = run_program({folder / "project/simulator", "-o", folder / "alone", "--json", "--threads", "1"});
  ASSERT_EQ(alone.status, 0) << alone.err;
  EXPECT_TRUE(nlohmann::json::parse(alone.out)["bodies"] == summary["bodies"]);
  EXPECT_TRUE(read_file(folder / "alone/animation.glb") == read_file(folder / "run/animation.glb"));
}

INSTANTIATE_TEST_SUITE_P(Every, Example, testing::ValuesIn(example_names()),
                         [](const auto& each) { return each.param; });

}  // namespace
}  // namespace cleave::test
