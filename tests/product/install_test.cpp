#include <gmock/gmock.h>

#include "runs.h"

namespace cleave::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

TEST(Install, AProjectOutsideTheTreeEmbedsTheMapAndItsOwnRules) {
  const TempDir folder;
  install_into(folder / "prefix");
  std::filesystem::copy(folder / "prefix/share/cleave/examples/embed", folder / "studs");
  build_project(folder / "studs", folder / "prefix");
  // The first stud's tip is 1 beyond the centre (1, 1, 1), so still within the corners.
  EXPECT_EQ(output_of({folder / "studs/build/studs"}), "studded 3, faces 9, farthest 3\n");
  EXPECT_THAT(output_of({"ldd", folder / "studs/build/studs"}),
              AllOf(HasSubstr("libc.so"), Not(HasSubstr("LLVM")), Not(HasSubstr("openvdb")), Not(HasSubstr("Bullet"))));
}

TEST(Install, AGeneratorThatDoesNotFitAntlrsRuntimeIsRefusedWithTheRemedy) {
  const TempDir folder;
  folder.write("CMakeLists.txt", "cmake_minimum_required(VERSION 3.25)\nproject(Probe CXX)\ninclude(${ANTLR_CHECK})\n");
  const std::string generator = folder.write("antlr4", "#!/bin/sh\necho 'ANTLR Parser Generator  Version 4.99.1'\n");
  std::filesystem::permissions(generator, std::filesystem::perms::owner_all);

  const std::string check = source_dir() / "cmake/Antlr.cmake";
  const Outcome outcome = run_program(
      {"cmake", "-S", ".", "-B", "build", "-DANTLR4=" + generator, "-DANTLR_CHECK=" + check}, folder.path());

  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.err, AllOf(HasSubstr("4.99.1"), testing::ContainsRegex("CLEAVE_ANTLR_JAR=.*antlr-4\\.[0-9]+")));
}

TEST(Install, ThePackageRunsAndBuildsWhereverItIsUnpacked) {
  const TempDir folder;
  output_of({"cpack", "--config", binary_dir() / "CPackConfig.cmake", "-B", folder / "made"});
  output_of({"sh", "-c", "dpkg-deb -x made/*.deb root"}, folder.path());
  EXPECT_THAT(output_of({"sh", "-c", "dpkg-deb -f made/*.deb Depends"}, folder.path()),
              AllOf(HasSubstr("libllvm19"), HasSubstr("libopenvdb"), HasSubstr("libnglib")));
  const std::string cleave = folder / "root/usr/bin/cleave";
  output_of({cleave, "run", "branch", "-o", folder / "run"});
  output_of({cleave, "build", "branch", "-o", folder / "project"});
  output_of({folder / "project/simulator", "-o", folder / "alone"});
  EXPECT_TRUE(read_file(folder / "alone/animation.glb") == read_file(folder / "run/animation.glb"));
// Neither the package nor what was built from it leads back to the checkout.
#ifdef NDEBUG
  const std::string search = "-rlF";
#else
  const std::string search = "-rlFI";  // debugging information names it
#endif
  EXPECT_EQ(run_program({"grep", search, source_dir().string() + "/", "root", "project"}, folder.path()).out, "");
}

}  // namespace
}  // namespace cleave::test
