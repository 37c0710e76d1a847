#include <gtest/gtest.h>

#include "fuzz/targets.h"
#include "support/environment.h"

namespace cleave::test {
namespace {

// The extension of each file names its target.
TEST(Fuzzing, WhatWasFoundStaysMended) {
  int replayed = 0;
  for (const auto& entry : std::filesystem::directory_iterator(source_dir() / "tests/fuzz/found")) {
    const auto& target = fuzz_targets().at(entry.path().extension().string().substr(1));
    EXPECT_NO_THROW(target(read_file(entry.path()))) << entry.path();
    ++replayed;
  }
  EXPECT_GT(replayed, 0);
}

}  // namespace
}  // namespace cleave::test
