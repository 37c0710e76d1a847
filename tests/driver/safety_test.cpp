/// \file
/// What a machine's limits, a signal or a second process can do to a user's work.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "support/environment.h"

namespace cleave::test {
namespace {

using testing::HasSubstr;

class Safety : public testing::Test {
 protected:
  /// The script has `cleave` on its path, and a cube in $1.
  Outcome shell(const std::string& script) const {
    return run_program(
        {"/bin/bash", "-c", "PATH=$0:$PATH; " + script, binary_dir() / "bin", source_dir() / "examples/cube.obj"},
        folder.path());
  }
  std::ptrdiff_t files() const { return std::distance(std::filesystem::directory_iterator(folder.path()), {}); }

  TempDir folder;
};

TEST_F(Safety, AWriteThatFailsHalfWayLeavesTheEarlierFile) {
  folder.write("out.gmap", "earlier work");
  const Outcome outcome = shell("ulimit -f 1; cleave apply surface catmull_clark $1 -o out.gmap");
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.err, HasSubstr("cannot write out.gmap"));
  EXPECT_EQ(read_file(folder / "out.gmap"), "earlier work");
  EXPECT_EQ(files(), 1);
}

TEST_F(Safety, AnInterruptLeavesAWholeFileAndNoOther) {
  const Outcome outcome = shell(R"(set -e; cleave convert $1 a.gmap
    for k in 1 2 3 4 5 6; do cleave apply surface catmull_clark a.gmap -o a.gmap; done
    cp a.gmap b.gmap
    for delay in 0.01 0.02 0.03 0.04 0.05 0.06 0.08 0.1; do
      timeout -s INT $delay cleave convert a.gmap b.gmap || true
      cleave convert b.gmap b.gmap
    done)");
  EXPECT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_EQ(files(), 2);
}

TEST_F(Safety, ProcessesShareACache) {
  const Outcome outcome = shell(R"(export CLEAVE_CACHE=cache
    for k in 1 2 3 4; do cleave apply surface catmull_clark $1 -o $k.obj & done; wait
    cleave apply surface catmull_clark $1 -o 5.obj >/dev/null && for k in 1 2 3 4; do cmp $k.obj 5.obj || exit 1; done)");
  EXPECT_EQ(outcome.status, 0);
  EXPECT_EQ(outcome.err, "");
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder / "cache"), {}), 1);
}

TEST_F(Safety, ScarceMemoryIsNoCrash) {
#ifdef __SANITIZE_ADDRESS__
  GTEST_SKIP() << "ASan reserves more address space than the limit";
#endif
  folder.write("a.off", "OFF\n2000000000 2000000000 0\n0 0 0\n");
  EXPECT_THAT(shell("ulimit -v 500000; cleave info a.off").err, HasSubstr("cannot hold 2000000000 vertices"));
  EXPECT_THAT(shell("ulimit -v 500000; truncate -s 5G b.obj; cleave info b.obj").err, HasSubstr("limit of 4 GB"));
  const Outcome outcome = shell("ulimit -v 500000; truncate -s 1G b.obj; cleave info b.obj");
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.err, HasSubstr("memory"));
}

TEST_F(Safety, TheLocaleChangesNothing) {
  const std::string command = " cleave apply surface catmull_clark $1 -o a.obj >/dev/null && cat a.obj";
  const Outcome plain = shell("LC_ALL=C" + command);
  EXPECT_THAT(plain.out, HasSubstr("0.5"));
  for (const std::string locale : {"LC_ALL=de_DE.UTF-8", "LC_ALL=C.UTF-8", "LC_ALL=nonsense"})
    EXPECT_EQ(shell(locale + command).out, plain.out);
}

}  // namespace
}  // namespace cleave::test
