// The module `simplices`, against the same operations on plain sets of points.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>

#include "io/mesh_file.h"
#include "math/random.h"
#include "mesh/export_map.h"
#include "support/bound.h"
#include "support/environment.h"
#include "support/measures.h"
#include "support/shapes.h"

namespace cleave::test {
namespace {

using testing::IsEmpty;
using Simplex = std::set<Vec3>;
using Mesh = std::set<Simplex>;

Simplex swapped(Simplex cell, const Vec3& out, const Vec3& in) {
  cell.erase(out);
  cell.insert(in);
  return cell;
}

/// Each cell that has all of `part` becomes a cone from the point.
Mesh starred(const Mesh& mesh, const Simplex& part, const Vec3& point) {
  Mesh result;
  for (const Simplex& cell : mesh) {
    if (!std::ranges::includes(cell, part)) result.insert(cell);
    for (const Vec3& corner : std::ranges::includes(cell, part) ? part : Simplex{})
      result.insert(swapped(cell, corner, point));
  }
  return result;
}

/// Each cell that has all of `old` and an end of the new edge trades a vertex of `old` for the other end.
Mesh flipped(const Mesh& mesh, const Simplex& old, const Vec3& p, const Vec3& q) {
  Mesh result;
  for (const Simplex& cell : mesh) {
    if (!std::ranges::includes(cell, old)) result.insert(cell);
    for (const Vec3& corner : std::ranges::includes(cell, old) ? old : Simplex{})
      result.insert(swapped(cell, corner, cell.contains(p) ? q : p));
  }
  return result;
}

Vec3 over(const Vec3& sum, double count) { return {sum[0] / count, sum[1] / count, sum[2] / count}; }

GMap sample(int dimension, bool jitter) {
  const Shape shape = dimension == 2 ? triangulated(quad_grid(3)) : tetrahedron_block(2);
  return to_map(jitter ? jittered(shape, 0.07) : shape);
}

struct Case {
  int dimension;
  std::string rule, inverse;
  int arity;  // of the simplex that is split or flipped away
};

Mesh expected(const Case& given, const Bound& subject, Dart dart) {
  const Mesh mesh = subject.simplices();
  const Simplex part = subject.corners(dart, given.arity);
  if (given.rule.starts_with("flip")) {
    const Dart beyond = given.rule == "flip44" || (given.rule == "flip22" && given.dimension == 3)
                            ? subject.map.alpha(2, subject.map.alpha(3, subject.map.alpha(2, dart)))
                            : subject.map.alpha(given.dimension, dart);
    return flipped(mesh, part, subject.corner(dart, given.arity), subject.corner(beyond, given.arity));
  }
  const Vec3 a = subject.corner(dart, 0);
  const Vec3 b = subject.corner(dart, 1);
  if (given.rule == "trisect_edge") {
    const Vec3 p = over(2 * a + b, 3);
    return starred(starred(mesh, part, p), {p, b}, over(a + 2 * b, 3));
  }
  Vec3 sum = a;
  for (int k = 1; k < given.arity; ++k) sum += subject.corner(dart, k);
  return starred(mesh, part, over(sum, given.arity));
}

class Library : public testing::TestWithParam<Case> {};

TEST_P(Library, DoesWhatSetsOfPointsDoAndIsUndone) {
  const Case& given = GetParam();
  const GMap start = sample(given.dimension, given.rule == "flip23" || given.dimension == 2);
  const CompiledModule module = cleave::compile("simplices", shape_of(start));
  std::vector<Dart> darts = start.darts();
  math::Random(1).shuffle(darts);
  const Bound original(module, start);
  int applied = 0;
  for (std::size_t k = 0; k < darts.size() && applied < 12; ++k) {
    Bound subject(module, start);
    if (!subject.apply(given.rule, darts[k])) continue;
    ++applied;
    ASSERT_THAT(violations(subject.map), IsEmpty());
    ASSERT_EQ(subject.simplices(), expected(given, original, darts[k]));
    const auto returns = [&](Dart dart) {
      Bound back(module, subject.map);
      return back.apply(given.inverse, dart) && isomorphic(back.map, start, 0.0);
    };
    const std::vector<Dart> all = subject.map.darts();
    const Simplex near = original.corners(darts[k], given.dimension + 1);
    EXPECT_TRUE(
        std::ranges::any_of(all, [&](Dart dart) { return near.contains(subject.corner(dart, 0)) && returns(dart); }));
  }
  EXPECT_EQ(applied, 12);
}

INSTANTIATE_TEST_SUITE_P(Simplices, Library,
                         testing::Values(Case{2, "split13", "merge31", 3}, Case{2, "bisect_edge", "unbisect_edge", 2},
                                         Case{2, "trisect_edge", "untrisect_edge", 2}, Case{2, "flip22", "unflip22", 2},
                                         Case{3, "split14", "merge41", 4}, Case{3, "split13", "merge31", 3},
                                         Case{3, "split26", "merge62", 3}, Case{3, "bisect_edge", "unbisect_edge", 2},
                                         Case{3, "trisect_edge", "untrisect_edge", 2}, Case{3, "flip23", "flip32", 3},
                                         Case{3, "flip22", "unflip22", 2}, Case{3, "flip44", "unflip44", 2}),
                         [](const auto& each) {
                           return each.param.rule + "_" + std::to_string(each.param.dimension) + "d";
                         });

bool has_duplicate_edges(const Bound& subject) {
  const std::vector<Dart> edges = subject.map.cells(Orbit::edge(subject.map.dimension()));
  std::set<Simplex> distinct;
  for (const Dart edge : edges) distinct.insert(subject.corners(edge, 2));
  return distinct.size() < edges.size();
}

// A cell that is inverted makes the sum of absolute measures grow.
void flip_at_random(const GMap& start, const std::vector<std::string>& flips) {
  Bound subject("simplices", start);
  math::Random random(2);
  for (int k = 0; k < 30'000; ++k) {
    const Dart dart{static_cast<std::uint32_t>(random.below(subject.map.slot_count()))};
    if (subject.map.contains(dart)) subject.apply(flips[random.below(flips.size())], dart);
  }
  EXPECT_GT(subject.rules.applied(), 1000);
  EXPECT_THAT(violations(subject.map), IsEmpty());
  EXPECT_NEAR(mesh::measure(mesh::export_map(subject.map)) / mesh::measure(mesh::export_map(start)), 1, 1e-12);
  EXPECT_FALSE(has_duplicate_edges(subject));
}

TEST(Simplices, FlipsInvertNoCellInGridsFullOfTies) {
  flip_at_random(to_map(triangulated(quad_grid(8))), {"flip22", "unflip22"});
  flip_at_random(to_map(tetrahedron_block(4)), {"flip23", "flip32", "flip22", "unflip22", "flip44", "unflip44"});
}

TEST(Simplices, NorInAPublicMesh) {
  const auto liver = shared_file("meshes/liver.msh");
  if (!liver) GTEST_SKIP() << "no shared meshes";
  flip_at_random(read_mesh(*liver), {"flip23", "flip32", "flip44", "unflip44"});
}

TEST(Simplices, NoFlipDuplicatesAnEdgeOfATetrahedronsSurface) {
  Shape surface = regular_tetrahedron();
  surface.dimension = 2;
  surface.cells = {{0, 1, 2}, {0, 3, 1}, {0, 2, 3}, {1, 3, 2}};
  Bound subject("simplices", to_map(surface));
  EXPECT_EQ(subject.sweep("flip22") + subject.sweep("unflip22"), 0);
}

TEST(Simplices, AnInverseAppliesOnlyWhereItsRuleHasBeen) {
  // Every vertex of an octahedron has the four edges of a bisected one.
  Bound subject("simplices", to_map(jittered(octahedron(), 0.1)));
  const GMap start = subject.map;
  EXPECT_EQ(subject.sweep("unbisect_edge"), 0);
  const std::int64_t cuts = subject.sweep("bisect_edge");
  EXPECT_GT(cuts, 2);
  EXPECT_EQ(subject.sweep("unbisect_edge"), cuts);
  EXPECT_TRUE(isomorphic(subject.map, start, 0.0));
}

TEST(Simplices, ASurfaceKeepsItsWindingWhenAllItsDartsAreReplaced) {
  for (const double side : {1.0, -1.0}) {
    Shape shape = octahedron();
    for (Vec3& point : shape.points) point[0] *= side;
    Bound subject("simplices", to_map(shape));
    for (int round = 0; round < 9; ++round) {
      subject.sweep(round % 2 == 0 ? "bisect_edge" : "trisect_edge");
      ASSERT_NEAR(enclosed_volume(mesh::export_map(subject.map)), side * 4 / 3, 1e-12) << round;
    }
  }
}

}  // namespace
}  // namespace cleave::test
