// Normals stay unit vectors, colours blend, labels do not, and a facet's tag passes to its pieces alone.
#include <gmock/gmock.h>

#include <map>

#include "support/bound.h"
#include "support/environment.h"
#include "support/shapes.h"
#include "support/textured.h"

namespace cleave::test {
namespace {

using Ints = Column<std::int64_t>;

Ints add_ints(GMap& map, const std::string& name, Orbit orbit) {
  map.add_embedding({.name = name, .type = ValueType::Int, .orbit = orbit, .merge = Merge::Keep});
  return map.column<std::int64_t>(name);
}

/// The tag that a facet of the unit square or cube has for where it lies: on two of the sides, or in the middle.
std::int64_t tag_for_place(const GMap& map, Dart facet) {
  const std::vector<Dart> darts = map.orbit(facet, Orbit::facet(map.dimension()));
  const auto lies_at = [&](int axis, double x) {
    return std::ranges::all_of(
        darts, [&](Dart dart) { return std::abs(map.column<Vec3>("position")[dart][axis] - x) < 1e-12; });
  };
  if (lies_at(0, 0)) return 5;
  if (lies_at(1, 0)) return 6;
  return lies_at(0, 0.5) ? 7 : 0;
}

GMap with_tags(const Shape& shape) {
  GMap map = to_map(shape);
  const Ints tags = add_ints(map, "facet_tag", Orbit::facet(map.dimension()));
  for (const Dart facet : map.cells(Orbit::facet(map.dimension()))) tags[facet] = tag_for_place(map, facet);
  return map;
}

std::int64_t misplaced_tags(const GMap& map) {
  return std::ranges::count_if(map.cells(Orbit::facet(map.dimension())), [&](Dart facet) {
    return map.column<std::int64_t>("facet_tag")[facet] != tag_for_place(map, facet);
  });
}

std::map<std::int64_t, int> count_tags(const GMap& map) {
  std::map<std::int64_t, int> counts;
  for (const Dart facet : map.cells(Orbit::facet(map.dimension())))
    ++counts[map.column<std::int64_t>("facet_tag")[facet]];
  counts.erase(0);
  return counts;
}

using Steps = std::vector<const char*>;

void expect_tags_stay_in_place(const std::string& module, const Shape& shape, const Steps& steps) {
  Bound subject(module, with_tags(shape));
  for (const char* rule : steps) {
    EXPECT_GT(subject.sweep(rule), 0) << rule;
    ASSERT_EQ(misplaced_tags(subject.map), 0) << rule;
  }
}

TEST(FacetTags, PassToThePiecesOfAnEdgeAndToNothingElse) {
  const std::string conway = source_dir() / "tests/rules/conway.clv";
  const Shape triangles = triangulated(quad_grid(2));

  for (const char* rule : {"triangulate_face", "quadrangulate", "split_anew", "thirds", "inset", "insert_vertex"}) {
    expect_tags_stay_in_place(conway, triangles, {rule, rule});
  }
  expect_tags_stay_in_place("surface", triangles, {"remove_edge", "insert_vertex", "triangulate_face"});
  expect_tags_stay_in_place("simplices", triangles,
                            {"bisect_edge", "unbisect_edge", "split13", "flip22", "trisect_edge"});
  expect_tags_stay_in_place(conway, {2, {{0, 0, 0}, {3, 0, 0}, {0, 3, 0}}, {{0, 1, 2}}}, {"red_alone"});

  // New edges on the border, or across old ones, are no pieces either.
  Bound widened(conway, with_tags(triangles));
  EXPECT_GT(widened.sweep("widen"), 0);
  EXPECT_EQ(count_tags(widened.map), count_tags(with_tags(triangles)));
  for (const char* rule : {"dual", "dual_in_place", "ambo", "sqrt3"}) {
    GMap closed = to_map(octahedron());
    std::ranges::fill(add_ints(closed, "facet_tag", Orbit::facet(2)).values(), 3);
    Bound subject(conway, closed);
    subject.sweep(rule);
    EXPECT_THAT(count_tags(subject.map), testing::IsEmpty()) << rule;
  }
}

TEST(FacetTags, SubdivisionDoublesThemAndKeepsThemOffInnerEdges) {
  for (const int dimension : {2, 3}) {
    for (const char* script : {"loop", "catmull_clark"}) {
      Bound subject("surface", with_dimension(with_tags(triangulated(quad_grid(2))), dimension));
      subject.run(script, {std::int64_t{2}});
      EXPECT_EQ(count_tags(with_dimension(subject.map, 2)), (std::map<std::int64_t, int>{{5, 8}, {6, 8}, {7, 8}}));
    }
  }
}

TEST(FacetTags, PassToThePiecesOfAFaceInsideASolidToo) {
  const Shape tetrahedra = tetrahedron_block(2);
  expect_tags_stay_in_place("simplices", tetrahedra, {"flip22", "split14", "flip23", "flip32"});
  expect_tags_stay_in_place("simplices", tetrahedra, {"split26", "merge62", "split13", "merge31"});
  expect_tags_stay_in_place("simplices", tetrahedra, {"bisect_edge", "unbisect_edge", "trisect_edge"});
  expect_tags_stay_in_place("volume", hexahedron_block(2), {"triangulate_face", "split_volume", "quadrangulate"});

  const GMap start = with_tags(tetrahedra);
  Bound refined("refine", start);
  refined.run("uniform");
  EXPECT_EQ(misplaced_tags(refined.map), 0);
  refined.run("coarsen");
  EXPECT_EQ(misplaced_tags(refined.map), 0);
  EXPECT_EQ(count_tags(refined.map), count_tags(start));
}

TEST(FacetTags, DoNotKeepRulesFromCuttingUpAFaceOfASolid) {
  Bound subject("volume", with_tags(hexahedron_block(2)));
  for (const Dart face : subject.map.cells(Orbit::face(3))) {
    if (tag_for_place(subject.map, face) == 7) subject.run("quadrangulate_face", {subject.map.handle(face)});
  }
  EXPECT_EQ(misplaced_tags(subject.map), 0);
  // A face gains a corner from each neighbour that is cut before it: 4 + 5 + 5 + 6 quads.
  EXPECT_EQ(count_tags(subject.map), (std::map<std::int64_t, int>{{5, 4}, {6, 4}, {7, 20}}));

  // The faces at an edge of one cube merge only if their tags are the same.
  Bound cube("volume", with_tags(hexahedron_block(1)));
  cube.sweep("remove_edge");
  EXPECT_EQ(count_tags(cube.map), (std::map<std::int64_t, int>{{5, 1}, {6, 1}}));
  EXPECT_EQ(misplaced_tags(cube.map), 0);
}

TEST(FacetTags, AModulesOwnLabelStillInheritsAsItsClauseSays) {
  const TempDir folder;
  Bound subject(
      folder.write("m.clv",
                   "dimension 2\nimport surface\nembedding level: int on edge { merge keep  default inherit }"),
      to_map(quad_grid(1)));
  std::ranges::fill(subject.map.column<std::int64_t>("level").values(), 4);

  subject.sweep("triangulate_face");
  for (const Dart dart : subject.map.darts()) EXPECT_EQ(subject.map.column<std::int64_t>("level")[dart], 4);
}

TEST(Markers, DoNotSpreadBeyondTheVerticesThatHadThem) {
  for (const auto& [module, rule] :
       {std::pair("surface", "quadrangulate"), {"simplices", "trisect_edge"}, {"simplices", "split13"}}) {
    GMap map = to_map(triangulated(quad_grid(2)));
    const Ints markers = add_ints(map, "marker", Orbit::vertex(2));
    for (const Dart dart : map.darts()) markers[dart] = map.column<Vec3>("position")[dart][0] == 0 ? 3 : 0;

    Bound subject(module, map);
    subject.sweep(rule);
    for (const Dart dart : subject.vertices()) {
      EXPECT_EQ(subject.map.column<std::int64_t>("marker")[dart], subject.corner(dart, 0)[0] == 0 ? 3 : 0) << rule;
    }
  }
}

struct Refinement {
  const char* module;
  const char* rule;
};
constexpr std::array<Refinement, 5> refinements{{{"surface", "loop_step"},
                                                 {"surface", "catmull_clark_step"},
                                                 {"surface", "collapse_edge"},
                                                 {"simplices", "bisect_edge"},
                                                 {"simplices", "split13"}}};

TEST(Blending, NormalsStayUnitVectorsAndOtherVectorsDoNot) {
  for (const auto& [module, rule] : refinements) {
    GMap map = to_map(octahedron());
    map.add_embedding({"corner_normal", ValueType::Vec3, Orbit::corner(2)});
    for (const char* name : {"Normals", "velocity"}) map.add_embedding({name, ValueType::Vec3, Orbit::vertex(2)});
    for (const char* name : {"nx", "ny", "nz"}) map.add_embedding({name, ValueType::Real, Orbit::vertex(2)});
    for (const Dart dart : map.darts()) {
      const Vec3 point = map.column<Vec3>("position")[dart];
      for (const char* name : {"corner_normal", "Normals", "velocity"}) map.column<Vec3>(name)[dart] = point;
      for (const int axis : {0, 1, 2}) map.column<double>(std::string("n") + "xyz"[axis])[dart] = point[axis];
    }

    Bound subject(module, map);
    ASSERT_GT(subject.sweep(rule), 0);
    double shortest = 1;
    for (const Dart dart : subject.map.darts()) {
      const Vec3 blend = subject.map.column<Vec3>("velocity")[dart];
      const auto part = [&](const char* name) { return subject.map.column<double>(name)[dart]; };
      shortest = std::min(shortest, norm(blend));

      EXPECT_NEAR(norm(subject.map.column<Vec3>("corner_normal")[dart]), 1, 1e-12) << rule;
      EXPECT_NEAR(norm(subject.map.column<Vec3>("Normals")[dart]), 1, 1e-12) << rule;
      EXPECT_NEAR(norm({part("nx"), part("ny"), part("nz")}), 1, 1e-12) << rule;
      EXPECT_GT(dot(subject.map.column<Vec3>("Normals")[dart], normalized(blend)), 0.95) << rule;
    }
    EXPECT_LT(shortest, 0.8);
  }
}

TEST(Blending, ColoursHeldAsBytesBlendAndLabelsDoNot) {
  for (const auto& [module, rule] : refinements) {
    GMap map = to_map(octahedron());
    map.add_embedding({"exact", ValueType::Real, Orbit::vertex(2)});
    const std::array channels{"red", "green", "blue", "RGBA_0", "RGBA_1", "RGBA_2", "RGBA_3"};
    for (const char* name : channels) add_ints(map, name, Orbit::vertex(2));
    add_ints(map, "part", Orbit::vertex(2));
    add_ints(map, "corner_part", Orbit::corner(2));
    for (const Dart dart : map.darts()) {
      const std::int64_t value = dot(map.column<Vec3>("position")[dart], {1, 1, 1}) > 0 ? 200 : 0;
      map.column<double>("exact")[dart] = static_cast<double>(value);
      for (const char* name : channels) map.column<std::int64_t>(name)[dart] = value;
      for (const char* name : {"part", "corner_part"}) map.column<std::int64_t>(name)[dart] = value;
    }

    Bound subject(module, map);
    subject.sweep(rule);
    for (const Dart dart : subject.map.darts()) {
      const auto whole = [&](const char* name) { return subject.map.column<std::int64_t>(name)[dart]; };
      for (const char* name : channels) EXPECT_NEAR(whole(name), subject.map.column<double>("exact")[dart], 1) << rule;
      for (const char* name : {"part", "corner_part"}) EXPECT_THAT(whole(name), testing::AnyOf(0, 200)) << rule;
    }
  }
}

}  // namespace
}  // namespace cleave::test
