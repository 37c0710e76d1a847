// Each operator of `surface` and `volume`, against counts and measures that follow from its definition.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>

#include "cleave/jit.h"
#include "io/mesh_file.h"
#include "mesh/export_map.h"
#include "support/environment.h"
#include "support/measures.h"
#include "support/shapes.h"

namespace cleave::test {
namespace {

using testing::ElementsAre;

class Subject {
 public:
  explicit Subject(GMap start)
      : map(std::move(start)),
        rules_(cleave::compile(map.dimension() == 2 ? "surface" : "volume", shape_of(map)), map) {}
  explicit Subject(const Shape& shape) : Subject(to_map(shape)) {}

  /// The dart that the rule returns, if it applies.
  std::optional<Dart> apply(const char* rule, const std::vector<Dart>& hooks, const Rules::Arguments& arguments = {}) {
    const std::optional<Handle> result = rules_.apply(rules_.module().find(rule), hooks, arguments);
    EXPECT_THAT(violations(map), testing::IsEmpty());
    return result ? std::optional(Dart{result->index}) : std::nullopt;
  }
  std::int64_t sweep(const char* rule) { return rules_.sweep(rules_.module().find(rule)); }
  Value run(const char* script, const Rules::Arguments& arguments) {
    return rules_.run(rules_.module().find(script), arguments);
  }

  /// Vertices, edges, faces, and for a solid volumes.
  std::vector<std::size_t> counts() const {
    EXPECT_THAT(violations(map), testing::IsEmpty());
    std::vector<std::size_t> all;
    for (int i = 0; i <= map.dimension(); ++i) all.push_back(map.cells(Orbit::i_cell(i, map.dimension())).size());
    return all;
  }
  double measure() const { return mesh::measure(mesh::export_map(map)); }
  Dart first(bool on_border) const {
    const std::vector<Dart> darts = map.darts();
    return *std::ranges::find_if(darts, [&](Dart dart) { return map.is_free(map.dimension(), dart) == on_border; });
  }

  GMap map;

 private:
  Rules rules_;
};

TEST(Surface, CreatesAndDeletesFaces) {
  Subject s(GMap(2));
  const Dart triangle = *s.apply("create_triangle", {});
  const Dart quad = *s.apply("create_quad", {});
  EXPECT_THAT(s.counts(), ElementsAre(7, 7, 2));
  EXPECT_EQ(s.measure(), 1.5);
  ASSERT_TRUE(s.apply("sew_faces", {triangle, quad}));
  EXPECT_THAT(s.counts(), ElementsAre(5, 6, 2));
  EXPECT_FALSE(s.apply("delete_isolated_face", {quad}));
  s.run("delete_face", {s.map.handle(quad)});
  EXPECT_THAT(s.counts(), ElementsAre(3, 3, 1));
}

TEST(Surface, InversePairsGiveBackTheMesh) {
  Subject s(jittered(quad_grid(3), 0.05));
  const GMap start = s.map;
  const Dart inner = s.first(false);
  const Dart twin = s.map.alpha(2, inner);
  const auto undone_by = [&](const char* rule, const std::vector<Dart>& hooks) {
    EXPECT_FALSE(isomorphic(s.map, start));
    EXPECT_TRUE(s.apply(rule, hooks)) << rule;
    EXPECT_TRUE(isomorphic(s.map, start, 0.0)) << rule;
  };
  s.apply("unsew_faces", {inner});
  undone_by("sew_faces", {inner, twin});
  undone_by("remove_vertex", {*s.apply("insert_vertex", {inner})});
  const Dart opposite = s.map.alpha(0, s.map.alpha(1, s.map.alpha(0, inner)));
  EXPECT_EQ(s.run("insert_edge", {s.map.handle(inner), s.map.handle(opposite)}), Value(true));
  EXPECT_THAT(s.counts(), ElementsAre(16, 25, 10));
  undone_by("remove_edge", {s.map.alpha(1, inner)});
}

TEST(Surface, SplitsFacesAndKeepsTheirArea) {
  Subject s(quad_grid(2));
  s.run("quadrangulate_face", {s.map.handle({0})});
  EXPECT_THAT(s.counts(), ElementsAre(14, 20, 7));
  EXPECT_EQ(s.sweep("triangulate_face"), 7);
  EXPECT_THAT(s.counts(), ElementsAre(21, 50, 30));
  s.sweep("quadrangulate");
  EXPECT_THAT(s.counts(), ElementsAre(101, 190, 90));
  EXPECT_NEAR(s.measure(), 1, 1e-14);
}

TEST(Surface, ExtrudesAFace) {
  Subject s(quad_grid(1));
  s.apply("extrude_face", {{0}}, {Vec3{0, 0, 2}});
  EXPECT_THAT(s.counts(), ElementsAre(8, 12, 5));
  EXPECT_EQ(s.measure(), 9);
}

TEST(Surface, FlipsAnEdgeButMakesNoDuplicate) {
  Subject s(triangulated(quad_grid(1)));
  const GMap start = s.map;
  EXPECT_FALSE(s.apply("flip_edge", {s.first(true)}));
  const Dart flipped = *s.apply("flip_edge", {s.first(false)});
  EXPECT_FALSE(isomorphic(s.map, start, 0.0));
  EXPECT_EQ(s.measure(), 1);
  s.apply("flip_edge", {flipped});
  EXPECT_TRUE(isomorphic(s.map, start, 0.0));
  Subject tetrahedron(
      Shape{2, {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, {{0, 2, 1}, {0, 1, 3}, {1, 2, 3}, {2, 0, 3}}});
  EXPECT_EQ(tetrahedron.sweep("flip_edge"), 0);
}

TEST(Surface, CollapsesDownToTheSmallestSoundMesh) {
  Subject sphere(octahedron());
  sphere.run("loop", {std::int64_t{2}});
  while (sphere.sweep("collapse_edge") > 0) EXPECT_EQ(sphere.counts()[0] * 2, sphere.counts()[2] + 4);
  EXPECT_THAT(sphere.counts(), ElementsAre(4, 6, 4));
  Subject torus(triangulated(quad_torus(8)));
  while (torus.sweep("collapse_edge") > 0) EXPECT_EQ(torus.counts()[0] * 2, torus.counts()[2]);
  EXPECT_GE(torus.counts()[0], 7);  // no torus has fewer
}

TEST(Surface, CarriesDataThatItNeverDeclared) {
  GMap map = to_map(jittered(quad_grid(3), 0.05));
  map.add_embedding({"x", ValueType::Real, Orbit::vertex(2)});
  map.add_embedding({"region", ValueType::Int, Orbit::face(2)});
  for (const Dart dart : map.darts()) map.column<double>("x")[dart] = map.column<Vec3>("position")[dart][0];
  map.column<std::int64_t>("region")[{0}] = 5;
  Subject s(map);
  for (const char* rule : {"triangulate_face", "quadrangulate", "insert_vertex"}) s.sweep(rule);
  for (const Dart dart : s.map.darts())
    ASSERT_NEAR(s.map.column<double>("x")[dart], s.map.column<Vec3>("position")[dart][0], 1e-15);
  const auto in_region = [&](Dart dart) { return s.map.column<std::int64_t>("region")[dart] == 5; };
  EXPECT_EQ(std::ranges::count_if(s.map.cells(Orbit::face(2)), in_region), 12);
}

TEST(Volume, CreatesGrowsAndDeletes) {
  Subject s(GMap(3));
  const Value tetrahedron = s.run("create_tetrahedron", {});
  EXPECT_THAT(s.counts(), ElementsAre(4, 6, 4, 1));
  s.run("delete_volume", {tetrahedron});
  EXPECT_EQ(s.map.dart_count(), 0);
  const Dart top{std::get<Handle>(s.run("create_hexahedron", {Vec3{0, 0, 0}, Vec3{1, 2, 3}})).index};
  const Dart roof = *s.apply("extrude_volume", {top});
  s.apply("raise_pyramid", {roof}, {Vec3{0, 0, 7}});
  EXPECT_THAT(s.counts(), ElementsAre(13, 24, 15, 3));
  EXPECT_NEAR(s.measure(), 6 + 2 + 2, 1e-14);
  s.run("delete_volume", {s.map.handle(roof)});
  EXPECT_THAT(s.counts(), ElementsAre(13, 20, 11, 2));
}

TEST(Volume, SewsWhatItUnsewed) {
  Subject s(jittered(tetrahedron_block(2), 0.05));
  const GMap start = s.map;
  EXPECT_EQ(s.sweep("unsew_volumes"), 72);
  EXPECT_THAT(s.counts(), ElementsAre(4 * 48, 6 * 48, 4 * 48, 48));
  for (const Dart face : start.cells(Orbit::face(3))) s.apply("sew_volumes", {face, start.alpha(3, face)});
  EXPECT_TRUE(isomorphic(s.map, start, 0.0));
}

TEST(Volume, SplitsAndMerges) {
  Subject s(hexahedron_block(2));
  s.apply("remove_face", {s.first(false)});
  EXPECT_THAT(s.counts(), ElementsAre(27, 54, 35, 7));
  EXPECT_EQ(s.sweep("split_volume"), 7);
  EXPECT_EQ(s.counts()[3], 46);
  s.sweep("triangulate_face");
  EXPECT_NEAR(s.measure(), 1, 1e-14);
  EXPECT_NEAR(enclosed_volume(mesh::export_map(s.map, {.surface = true})), 1, 1e-14);
}

TEST(Volume, SplitsAPublicMesh) {
  const auto liver = shared_file("meshes/liver.msh");
  if (!liver) GTEST_SKIP() << "no shared meshes";
  Subject s(read_mesh(*liver));
  s.sweep("split_volume");
  EXPECT_THAT(s.counts(), ElementsAre(181 + 596, 914 + 4 * 596, 1330 + 6 * 596, 4 * 596));
  EXPECT_NEAR(s.measure(), 36.5608511, 1e-7);
}

}  // namespace
}  // namespace cleave::test
