#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <map>
#include <random>

#include "math/matrix.h"
#include "mesh/build_map.h"
#include "mesh/export_map.h"
#include "mesh/sewing.h"
#include "support/measures.h"

namespace cleave::mesh {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

/// Polygons whose equal corners are one point.
class Polygons {
 public:
  void add(const std::vector<Vec3>& corners) {
    std::vector<std::uint32_t>& face = faces.emplace_back();
    for (const Vec3& corner : corners) {
      const auto [entry, is_new] = numbers_.emplace(corner, points.size());
      if (is_new) points.push_back(corner);
      face.push_back(entry->second);
    }
  }

  /// The outer faces of some unit cubes, by their low corners.
  void add_cubes(const std::vector<Vec3>& cubes) {
    constexpr std::array<Vec3, 3> axes{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    for (const Vec3& low : cubes) {
      for (std::size_t k = 0; k < 3; ++k) {
        const Vec3& u = axes[(k + 1) % 3];
        const Vec3& v = axes[(k + 2) % 3];
        const Vec3 high = low + axes[k];
        if (std::ranges::count(cubes, high) == 0) add({high, high + u, high + u + v, high + v});
        if (std::ranges::count(cubes, low - axes[k]) == 0) add({low, low + v, low + u + v, low + u});
      }
    }
  }

  /// The wall between two cones on a square, with their tips on its axis.
  void add_dish(double lower_tip, double upper_tip) {
    constexpr std::array<Vec3, 4> rim{{{1, 0, 0}, {0, 1, 0}, {-1, 0, 0}, {0, -1, 0}}};
    for (std::size_t k = 0; k < 4; ++k) {
      add({rim[k], rim[(k + 1) % 4], {0, 0, upper_tip}});
      add({rim[(k + 1) % 4], rim[k], {0, 0, lower_tip}});
    }
  }

  void reverse_from(std::size_t first) {
    for (std::size_t k = first; k < faces.size(); ++k) std::ranges::reverse(faces[k]);
  }

  /// Turned, and with its faces and their first corners in an order that the seed chooses.
  GMap load(unsigned seed) {
    std::mt19937 random(seed);
    const Mat3 turn = math::rotation_from_angles({37.0 * seed, 90.0 * seed, 11.0 * seed});
    CellList mesh;
    for (const Vec3& point : points) mesh.points.push_back(turn * point);

    std::ranges::shuffle(faces, random);
    for (std::vector<std::uint32_t>& face : faces) {
      std::ranges::rotate(face, face.begin() + static_cast<std::ptrdiff_t>(random() % face.size()));
      mesh.add(Shape::Polygon, face);
    }

    warnings.clear();
    GMap map = build_map(mesh, [&](const std::string& text) { warnings += text + "\n"; });
    EXPECT_THAT(violations(map), testing::IsEmpty());
    return map;
  }

  std::vector<Vec3> points;
  std::vector<std::vector<std::uint32_t>> faces;
  std::string warnings;

 private:
  std::map<Vec3, std::uint32_t> numbers_;
};

std::size_t border_edges(const GMap& map) { return test::counts(map)[5]; }

std::vector<double> part_volumes(const GMap& map) {
  std::vector<double> volumes;
  for (const CellList& part : split_components(export_map(map)))
    volumes.push_back(std::abs(test::enclosed_volume(part)));
  std::ranges::sort(volumes);
  return volumes;
}

auto near(double value) { return testing::DoubleNear(value, 1e-9); }

TEST(SharedEdges, TwoCubesAreClosedHoweverTheyAreWound) {
  for (unsigned seed = 0; seed < 26; ++seed) {
    Polygons cubes;
    cubes.add_cubes({{0, 0, 0}, {1, 1, 0}});
    cubes.reverse_from(seed % 13);
    EXPECT_THAT(test::counts(cubes.load(seed)), ElementsAre(16, 24, 12, 0, 2, 0)) << seed;
    EXPECT_THAT(cubes.warnings, HasSubstr("closed bodies share, cut apart into one for each body: 1, such as edge"));
    EXPECT_THAT(cubes.warnings, Not(HasSubstr("pinched")));
  }
}

TEST(SharedEdges, ManyBodiesAtOneEdgeMayOverlap) {
  for (const double width : {0.5, 2.0}) {
    Polygons wedges;
    const Vec3 foot{0, 0, 0};
    const Vec3 top{0, 0, 1};
    for (int k = 0; k < 5; ++k) {
      const Vec3 a{std::cos(1.2 * k), std::sin(1.2 * k), 0};
      const Vec3 b{std::cos(1.2 * k + width), std::sin(1.2 * k + width), 0};
      for (const auto& face : {std::vector{foot, a, top}, {foot, top, b}, {foot, b, a}, {a, b, top}}) wedges.add(face);
    }
    EXPECT_THAT(part_volumes(wedges.load(3)),
                testing::AllOf(testing::SizeIs(5), testing::Each(near(std::sin(width) / 6))));
  }
}

TEST(SharedEdges, ALoopOfThemLeavesEachBodyItsOwnFaces) {
  for (unsigned seed = 0; seed < 12; ++seed) {
    // A cone on this square has a volume of 2/3 of its height.
    Polygons dishes;
    dishes.add_dish(1, 2.5);
    dishes.add_dish(-4, -1);
    dishes.reverse_from(std::size_t{8} * (seed % 3));
    const GMap map = dishes.load(seed);
    EXPECT_EQ(border_edges(map), 0);
    EXPECT_THAT(part_volumes(map), ElementsAre(near(1), near(2))) << seed;
  }
}

TEST(SharedEdges, BodiesThatLieFaceToFaceAreToldApart) {
  for (unsigned seed = 0; seed < 12; ++seed) {
    // Two pyramids on one square, which each cuts along another diagonal.
    Polygons pyramids;
    const std::array<Vec3, 4> rim{{{1, 0, 0}, {0, 1, 0}, {-1, 0, 0}, {0, -1, 0}}};
    for (std::size_t k = 0; k < 4; ++k) {
      pyramids.add({rim[k], rim[(k + 1) % 4], {0, 0, 1.5}});
      pyramids.add({rim[(k + 1) % 4], rim[k], {0, 0, -3}});
      std::vector base{rim[k], rim[(k + 1) % 4], rim[(k + 2) % 4]};
      if (k % 2 == 0) std::ranges::reverse(base);
      pyramids.add(base);
    }
    EXPECT_THAT(part_volumes(pyramids.load(seed)), ElementsAre(near(1), near(2))) << seed;
  }
}

TEST(SharedEdges, TheSkinOfAnyVoxelsIsClosed) {
  // These have chains and loops of shared edges, and parts that touch themselves.
  for (unsigned seed = 0; seed < 40; ++seed) {
    std::mt19937 random(seed);
    std::vector<Vec3> voxels;
    for (int k = 0; k < 64; ++k) {
      const std::array at{k % 4, k / 4 % 4, k / 16};
      const bool is_filled = seed == 0 ? (at[0] + at[1] + at[2]) % 2 == 0 : random() % 2 == 0;
      if (is_filled) voxels.push_back({1.0 * at[0], 1.0 * at[1], 1.0 * at[2]});
    }

    Polygons skin;
    skin.add_cubes(voxels);
    const GMap map = skin.load(seed);
    EXPECT_EQ(border_edges(map), 0) << seed;
    EXPECT_NEAR(test::enclosed_volume(export_map(map)), voxels.size(), 1e-9) << seed;
    EXPECT_THAT(skin.warnings, Not(testing::ContainsRegex("non-manifold|inconsistent")));
    if (seed == 0) {
      EXPECT_EQ(part_volumes(map).size(), voxels.size());
    }
  }
}

TEST(SharedEdges, FinsAndCrossingSheetsAreCutApart) {
  for (const int fins : {1, 2}) {
    Polygons finned;
    finned.add_cubes({{0, 0, 0}, {1, 1, 0}});
    for (int k = 0; k < fins; ++k) finned.add({{0, 0, 1.0 * k}, {0, 0, 1.0 - k}, {-1, -1.0 - k, 0}});
    EXPECT_EQ(border_edges(finned.load(1)), 2 + 3 * fins);
    EXPECT_THAT(finned.warnings, HasSubstr("more than two cells, cut apart: 1"));
    EXPECT_THAT(finned.warnings, HasSubstr("for each body: 1"));
  }

  Polygons sheets;
  for (const Vec3& wing : {Vec3{1, 0, 0}, Vec3{0, 1, 0}}) {
    sheets.add({{0, 0, 0}, {0, 0, 1}, wing});
    sheets.add({{0, 0, 1}, {0, 0, 0}, -1.0 * wing});
  }
  EXPECT_EQ(border_edges(sheets.load(1)), 12);
}

TEST(SharedEdges, WallsBetweenRoomsAreNoBodies) {
  // Four cubes in a square, which have one wall between each two. All the edges at which walls meet stay cut.
  Polygons rooms;
  for (const Vec3& cube : {Vec3{0, 0, 0}, Vec3{1, 0, 0}, Vec3{0, 1, 0}, Vec3{1, 1, 0}}) rooms.add_cubes({cube});
  for (unsigned seed = 0; seed < 8; ++seed) {
    rooms.load(seed);
    EXPECT_THAT(rooms.warnings, HasSubstr("more than two cells, cut apart: 13"));
  }
}

TEST(Sewing, GivesAFacetEveryTagInOrder) {
  CellList mesh{.points = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}}};
  mesh.add(Shape::Polygon, {0, 1, 2});
  for (const int tag : {9, 4, 6}) add_tagged_facet(mesh.facets, std::array{2U, 1U}, tag);

  Defects defects;
  std::vector<std::int64_t> tags;
  Sewing(mesh, {0}, 2, defects).sew_facets(mesh.facets, [&](Dart dart, std::int64_t tag) {
    EXPECT_EQ(dart.index, 2);
    tags.push_back(tag);
  });
  EXPECT_THAT(tags, ElementsAre(9, 4, 6));
}

}  // namespace
}  // namespace cleave::mesh
