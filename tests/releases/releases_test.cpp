// What was written against a release keeps working in every later one. These tests stay for good.
//
// 49bb441.tar.xz is never made again. It holds:
//   program/    that release's public headers, the C++ that it generated for studs.clv, and a program that uses both
//   simulator/  a project that its `cleave build` generated, with a body for each method and a field from a .vdb file
#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "support/environment.h"

namespace cleave::test {
namespace {

class FirstRelease : public testing::Test {
 protected:
  FirstRelease() {
    output_of({"cmake", "-E", "tar", "xf", source_dir() / "tests/releases/49bb441.tar.xz"}, folder.path());
  }

  /// What the program prints, when it is compiled with these headers and linked with today's library.
  std::string run_with_headers(const std::filesystem::path& headers) const {
    output_of({CLEAVE_CXX, "-std=c++20", CLEAVE_LINK_FLAG, "-I", headers, "main.cpp", "studs.clv.cpp", CLEAVE_GMAP,
               "-o", "studs"},
              folder / "program");
    return output_of({folder / "program/studs"});
  }

  /// Each stud makes three triangles of one, and a triangle has six darts: 1, 3, 9, 11 and at last 33 faces.
  static constexpr std::string_view printed_by_the_release =
      "typed: 3 9 3\n"
      "by name: studs 2 3 11 12 3 1 1 1 0 0\n"
      "map: 198 0 2 2 <0,1> real 8 24 1\n"
      "copy: 1 1 0\n"
      "refused\n";

  TempDir folder;
};

TEST_F(FirstRelease, AProgramCompiledWithItsHeadersRunsOnTodaysLibrary) {
  EXPECT_EQ(run_with_headers(folder / "program/include"), printed_by_the_release);
}

TEST_F(FirstRelease, AProgramWrittenForItCompilesWithTodaysHeaders) {
  EXPECT_EQ(run_with_headers(source_dir() / "runtime/gmap/include"), printed_by_the_release);
}

// Its code knows nothing of today's marks of direction. A patch's area vector depends on its border alone.
TEST_F(FirstRelease, ItsGeneratedCodeKeepsTheWindingOfAMap) {
  folder.write("program/main.cpp", R"(
    #include <cstdio>
    #include "studs.clv.h"
    using namespace cleave;
    int main() {
      GMap map = GMap::from_links(2, std::vector<std::uint32_t>{1, 5, 0, 0, 2, 1, 3, 1, 2, 2, 4, 3, 5, 3, 4, 4, 0, 5});
      map.add_embedding({"position", ValueType::Vec3, Orbit::vertex(2)});
      const Column<Vec3> position = map.column<Vec3>("position");
      position[{2}] = {2, 0, 0};
      position[{4}] = {0, 3, 0};

      studs_rules::Operators rules(map);
      for (int round = 0; round < 3; ++round) {
        rules.sweep_stud(0.0);
        rules.sweep_flip_edge();
        rules.sweep_stud(0.0);
        double twice_area = 0;
        for (const Dart dart : map.darts()) {
          const Vec3 from = position[dart], to = position[map.alpha(0, dart)];
          if (map.is_forward(dart)) twice_area += from[0] * to[1] - from[1] * to[0];
        }
        std::printf("%.6g ", twice_area);
      }
    })");
  EXPECT_EQ(run_with_headers(source_dir() / "runtime/gmap/include"), "6 6 6 ");
}

TEST_F(FirstRelease, ASimulatorThatItGeneratedBuildsAndBreaksEveryBody) {
  install_into(folder / "prefix");
  build_project(folder / "simulator", folder / "prefix");
  const auto summary =
      nlohmann::json::parse(output_of({folder / "simulator/simulator", "-o", folder / "run", "--json"}));

  ASSERT_EQ(summary["bodies"].size(), 5);
  for (const nlohmann::json& body : summary["bodies"]) {
    double mass = 0;
    for (const nlohmann::json& fragment : body["fragments"]) mass += fragment["mass"].get<double>();
    EXPECT_NEAR(mass / body["mass"].get<double>(), 1, body["method"] == "bem" ? 0.01 : 1e-9) << body["method"];

    const int damage = body.value("opened_facets", 0) + body.value("cracks", 0);
    EXPECT_EQ(damage > 0, body["method"] != "rigid") << body["method"];
  }
}

TEST_F(FirstRelease, EveryTargetThatItOfferedLinks) {
  install_into(folder / "prefix");
  std::filesystem::create_directory(folder / "user");
  folder.write("user/main.cpp", "#include <cleave/gmap.h>\nint main() { return cleave::GMap(3).dimension() - 3; }\n");
  folder.write("user/CMakeLists.txt", R"(
    cmake_minimum_required(VERSION 3.25)
    project(User LANGUAGES CXX)
    find_package(Cleave REQUIRED)
    add_library(main OBJECT main.cpp)
    target_link_libraries(main PRIVATE Cleave::gmap)
    foreach(part gmap system geometry level_set meshing files io material piece rigid tearing fem sph bem detail scene host)
      add_executable(with_${part} $<TARGET_OBJECTS:main>)
      target_link_libraries(with_${part} PRIVATE Cleave::${part})
    endforeach())");

  build_project(folder / "user", folder / "prefix");
  EXPECT_EQ(run_program({folder / "user/build/with_host"}).status, 0);
}

}  // namespace
}  // namespace cleave::test
