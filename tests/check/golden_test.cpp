// Each golden/NAME.clv must give exactly the messages in golden/NAME.txt. CLEAVE_UPDATE_GOLDEN=1 rewrites those.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>

#include "support/environment.h"
#include "syntax/diagnostics.h"

namespace cleave::test {
namespace {

namespace fs = std::filesystem;

fs::path golden_dir() { return source_dir() / "tests/check/golden"; }

std::vector<std::string> golden_names() {
  std::vector<std::string> names;
  for (const auto& entry : fs::directory_iterator(golden_dir())) {
    if (entry.path().extension() == ".clv") names.push_back(entry.path().stem());
  }
  std::ranges::sort(names);
  return names;
}

class Golden : public testing::TestWithParam<std::string> {};

TEST_P(Golden, GivesTheRecordedMessages) {
  const Outcome outcome = run_cleave({"check", GetParam() + ".clv"}, golden_dir());
  const fs::path recorded = golden_dir() / (GetParam() + ".txt");
  if (std::getenv("CLEAVE_UPDATE_GOLDEN") != nullptr) std::ofstream(recorded) << outcome.err;
  const std::string expected = read_file(recorded);
  EXPECT_EQ(outcome.err, expected);
  EXPECT_EQ(outcome.status, expected.find(": error: ") == std::string::npos ? 0 : 1);
}

INSTANTIATE_TEST_SUITE_P(Files, Golden, testing::ValuesIn(golden_names()), [](const auto& each) { return each.param; });

TEST(Diagnostics, EveryKindHasAGoldenFile) {
  std::string all;
  for (const std::string& name : golden_names()) all += read_file(golden_dir() / (name + ".txt"));
  for (const std::string_view kind : syntax::diagnostic_names()) {
    EXPECT_NE(all.find("[" + std::string(kind) + "]"), std::string::npos) << kind;
  }
}

}  // namespace
}  // namespace cleave::test
