// The module `refine`. CLEAVE_MIXTURES sets the number of random mixtures.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <sstream>

#include "io/mesh_file.h"
#include "math/random.h"
#include "mesh/export_map.h"
#include "mesh/simplex.h"
#include "support/bound.h"
#include "support/environment.h"
#include "support/measures.h"
#include "support/shapes.h"

namespace cleave::test {
namespace {

using std::int64_t;
using testing::AllOf;
using testing::HasSubstr;
using testing::IsEmpty;

double volume(const GMap& map) { return mesh::measure(mesh::export_map(map)); }

struct Row {
  std::string mesh;
  int64_t cycles;
  std::size_t vertices, cells;
  double worst, mean;
};

class Table : public testing::TestWithParam<Row> {};

TEST_P(Table, HasTheReferenceModelsCountsAndAngles) {
  const Row& row = GetParam();
  const auto file = shared_file("meshes/" + row.mesh);
  if (row.mesh != "regular" && !file) GTEST_SKIP() << "no shared meshes";
  Bound subject("refine", file ? read_mesh(*file) : to_map(regular_tetrahedron()));
  subject.run("uniform", {row.cycles});
  EXPECT_EQ(subject.vertices().size(), row.vertices);
  EXPECT_EQ(subject.cells().size(), row.cells);
  const mesh::Spread angles = *mesh::measure_quality(subject.map).smallest_angle;
  EXPECT_NEAR(angles.least, row.worst, 0.005);
  EXPECT_NEAR(angles.mean, row.mean, 0.005);
}

INSTANTIATE_TEST_SUITE_P(
    Refine, Table,
    testing::Values(Row{"regular", 1, 21, 32, 35.26, 43.65}, Row{"regular", 2, 229, 748, 19.47, 42.62},
                    Row{"regular", 3, 3577, 15932, 11.98, 42.16}, Row{"liver.msh", 0, 181, 596, 6.20, 35.48},
                    Row{"liver.msh", 1, 2932, 13054, 3.44, 36.45}, Row{"liver.msh", 2, 53384, 271292, 1.93, 36.50},
                    Row{"armadillo.node", 1, 19769, 85902, 1.08, 33.59},
                    Row{"chain_link_v41.msh", 1, 3874, 16436, 0.79, 20.66}),
    [](const auto& each) { return each.param.mesh.substr(0, 5) + std::to_string(each.param.cycles); });

TEST(Refine, InvertsNoCellOfAnyPublicMeshAndGivesItBack) {
  const auto manifest = shared_file("meshes/MANIFEST.tsv");
  if (!manifest) GTEST_SKIP() << "no shared meshes";
  std::istringstream lines(read_file(*manifest));
  int refined = 0;
  for (std::string line; std::getline(lines, line);) {
    const std::filesystem::path file = manifest->parent_path() / line.substr(0, line.find('\t'));
    if (line.find("\t3\t") == std::string::npos) continue;
    const GMap input = read_mesh(file);
    if (input.dimension() != 3 || input.dart_count() != 24 * input.cells(Orbit::cell(3)).size()) continue;
    SCOPED_TRACE(file);
    Bound subject("refine", input);
    const GMap start = subject.map;
    subject.run("uniform");
    EXPECT_NEAR(volume(subject.map) / volume(start), 1, 1e-11);
    subject.run("coarsen");
    EXPECT_TRUE(isomorphic(subject.map, start, 0.0));
    ++refined;
  }
  EXPECT_GE(refined, 8);
}

double linear_field(const Vec3& p) { return 1 + 2 * p[0] - 3 * p[1] + 0.5 * p[2]; }

/// Two regions that meet in the plane x = 1/2, and a field on the vertices.
GMap block_with_data(std::uint32_t size, double jitter) {
  GMap map = to_map(jittered(tetrahedron_block(size), jitter));
  map.add_embedding({"region", ValueType::Int, Orbit::cell(3)});
  map.add_embedding({"heat", ValueType::Real, Orbit::vertex(3)});
  const Column<Vec3> position = map.column<Vec3>("position");
  for (const Dart dart : map.darts()) {
    map.column<double>("heat")[dart] = linear_field(position[dart]);
    if (position[dart][0] > 0.75) map.column<int64_t>("region")[dart] = 7;
  }
  return map;
}

TEST(Refine, InheritsRegionsInterpolatesDataAndKeepsTheBoundary) {
  Bound subject("refine", block_with_data(2, 0));
  subject.run("uniform", {int64_t{1}, int64_t{3}});
  for (const Dart vertex : subject.vertices()) {
    ASSERT_NEAR(subject.map.column<double>("heat")[vertex], linear_field(subject.corner(vertex, 0)), 1e-14);
  }
  for (const Dart cell : subject.cells()) {
    const double x = subject.corner(cell, 0)[0] + subject.corner(cell, 1)[0] + subject.corner(cell, 2)[0] +
                     subject.corner(cell, 3)[0];
    ASSERT_EQ(subject.map.column<int64_t>("region")[cell], x > 2 ? 7 : 0);
  }
  const mesh::CellList surface = mesh::export_map(subject.map, {.surface = true});
  EXPECT_NEAR(mesh::measure(surface), 6, 1e-12);
  EXPECT_NEAR(enclosed_volume(surface), 1, 1e-12);
}

TEST(Refine, StopsAtAnyStateAndGoesOnFromThere) {
  Bound subject("refine", to_map(regular_tetrahedron()));
  for (const std::size_t cells : {4, 12, 36, 36, 32}) {
    subject.run("uniform", {int64_t{0}, int64_t{1}});
    EXPECT_EQ(subject.cells().size(), cells);
  }
  subject.run("uniform");
  EXPECT_EQ(subject.cells().size(), 748);
}

TEST(Refine, GivesOneMeshInAnyOrder) {
  Bound direct("refine", block_with_data(1, 0.1));
  Bound by_parts("refine", direct.map);
  direct.run("uniform", {int64_t{2}});
  by_parts.run("around", {Vec3{0.9, 0.2, 0.3}, 0.2, int64_t{2}});
  EXPECT_LT(by_parts.cells().size(), direct.cells().size() / 2);
  by_parts.run("refine_to", {int64_t{10}});
  EXPECT_TRUE(isomorphic(direct.map, by_parts.map, 1e-13));
}

TEST(Refine, ASmallBallInsideACellRefinesItAndLittleElse) {
  std::vector<std::size_t> added;
  for (const std::uint32_t size : {8, 16}) {
    Bound subject("refine", to_map(tetrahedron_block(size)));
    const Vec3 centre = (1.0 / size) * Vec3{4.61, 4.43, 4.17};
    subject.run("around", {centre, 0.0, int64_t{3}});
    added.push_back(subject.cells().size() - std::size_t{6} * size * size * size);
    EXPECT_EQ(std::ranges::max(subject.map.column<int64_t>("stamp").values()), 9);
  }
  EXPECT_EQ(added[0], added[1]);
  EXPECT_LT(added[0], 3000);
}

/// Single steps, local cycles and local coarsening, at most three cycles deep.
void mix(Bound& subject, math::Random& random) {
  const auto point = [&] { return Vec3{random.real(), random.real(), random.real()}; };
  const auto any_cell = [&] {
    Dart dart;
    while (!subject.map.contains(dart)) dart.index = random.below(subject.map.slot_count());
    return dart;
  };
  subject.run("refine_to", {int64_t{15}, Vec3{0.2, 0.2, 0.2} + 0.6 * point(), 0.0});
  EXPECT_EQ(std::ranges::max(subject.map.column<int64_t>("stamp").values()), 9);
  for (int round = 0; round < 8; ++round) {
    subject.run("refine_to", {static_cast<int64_t>(1 + random.below(15)), point(), 0.03 * random.real()});
    for (int k = 0; k < 300; ++k) {
      const Dart cell = any_cell();
      const bool shallow = std::ranges::all_of(subject.map.orbit(cell, Orbit::cell(3)), [&](Dart dart) {
        return subject.map.column<int64_t>("stamp")[dart] < 9;
      });
      subject.run(shallow && random.below(4) == 0 ? "advance" : "retreat", {subject.map.handle(cell)});
    }
    subject.run("coarsen_around", {point(), 0.6 * random.real()});
  }
}

TEST(Refine, RandomMixturesReturnToTheInputBitForBit) {
  const char* wanted = std::getenv("CLEAVE_MIXTURES");
  for (int seed = 0; seed < (wanted != nullptr ? std::stoi(wanted) : 12); ++seed) {
    SCOPED_TRACE(seed);
    math::Random random(seed);
    Bound subject("refine", block_with_data(2, 0.1 * random.real()));
    const GMap start = subject.map;
    mix(subject, random);
    ASSERT_GT(subject.map.dart_count(), start.dart_count());
    ASSERT_THAT(violations(subject.map), IsEmpty());
    ASSERT_NEAR(volume(subject.map), volume(start), 1e-12);
    subject.run("coarsen");
    ASSERT_TRUE(isomorphic(subject.map, start, 0.0));
  }
}

TEST(Refine, CoarsensAMeshThatWasSavedLoadedAndBent) {
  Bound subject("refine", block_with_data(2, 0.05));
  GMap start = subject.map;
  math::Random random(5);
  mix(subject, random);
  const TempDir folder;
  write_mesh(subject.map, folder / "fine.gmap");
  Bound loaded("refine", read_mesh(folder / "fine.gmap"));
  for (GMap* map : {&start, &loaded.map}) {
    for (Vec3& p : map->column<Vec3>("position").values()) p[1] += std::sin(4 * p[0]);
  }
  loaded.run("coarsen");
  EXPECT_TRUE(isomorphic(loaded.map, start, 0.0));
}

TEST(Refine, LockedCellsOutliveCoarsening) {
  Bound subject("refine", block_with_data(2, 0.05));
  const GMap start = subject.map;
  subject.run("uniform");
  const std::size_t fine = subject.cells().size();
  subject.run("lock_around", {Vec3{0.2, 0.3, 0.2}, 0.05});
  const auto locked_cells = [&] {
    std::set<std::set<Vec3>> locked;
    for (const Dart cell : subject.cells()) {
      if (subject.map.column<int64_t>("locked")[cell] != 0) locked.insert(subject.corners(cell, 4));
    }
    return locked;
  };
  const auto locked = locked_cells();
  ASSERT_THAT(locked, testing::Not(IsEmpty()));
  subject.run("coarsen");
  EXPECT_EQ(locked_cells(), locked);
  EXPECT_LT(subject.cells().size(), fine / 3);
  EXPECT_EQ(subject.sweep("unlock"), locked.size());
  subject.run("coarsen");
  EXPECT_TRUE(isomorphic(subject.map, start, 0.0));
}

TEST(Refine, NamesTheFirstCellThatItCannotTake) {
  Shape shape = tetrahedron_block(1);
  shape.points.insert(shape.points.end(),
                      {{5, 0, 0}, {6, 0, 0}, {6, 1, 0}, {5, 1, 0}, {5, 0, 1}, {6, 0, 1}, {6, 1, 1}, {5, 1, 1}});
  const auto refusal = [&](const std::vector<std::uint32_t>& cell, const char* cause) {
    Shape with = shape;
    with.cells.insert(with.cells.begin() + 2, cell);
    Bound subject("refine", to_map(with));
    EXPECT_THAT([&] { subject.run("uniform"); },
                testing::ThrowsMessage<InputError>(AllOf(HasSubstr("cell 3,"), HasSubstr(cause))));
    EXPECT_EQ(subject.rules.applied(), 0);
  };
  refusal({8, 9, 10, 11, 12, 13, 14, 15}, "has 8 vertices");
  refusal({8, 9, 10, 11}, "at (5.5, 0.5, 0), is flat");
}

}  // namespace
}  // namespace cleave::test
