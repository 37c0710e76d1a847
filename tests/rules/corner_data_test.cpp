// Values on corners stay linear within each old cell. Seams stay, and none is added.
#include <gmock/gmock.h>

#include <random>

#include "support/bound.h"
#include "support/environment.h"
#include "support/shapes.h"
#include "support/textured.h"

namespace cleave::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

std::string users_operators() { return source_dir() / "tests/rules/conway.clv"; }

int left_or_right(const Vec3& centre) { return centre[0] > 0.5 ? 1 : 0; }

/// The unit square, with its inner vertices moved, but for those on the line x = 0.5.
Shape uneven(Shape shape) {
  const Shape moved = jittered(shape, 0.02);
  for (std::size_t k = 0; k < shape.points.size(); ++k) {
    for (int axis = 0; axis < shape.dimension; ++axis) {
      double& x = shape.points[k][axis];
      if (x > 0 && x < 1 && (axis > 0 || x != 0.5)) x = moved.points[k][axis];
    }
  }
  return shape;
}

GMap with_uv(const Shape& shape, const std::function<int(const Vec3&)>& chart = {}) {
  GMap map = to_map(shape);
  add_uv(map, chart);
  return map;
}

struct SplitCase {
  std::string module, rule;
  bool takes_quads;
};

TEST(CornerData, SplitsKeepItLinearOnBothSidesOfASeam) {
  const std::vector<SplitCase> splits{
      {"surface", "insert_vertex", true}, {"surface", "triangulate_face", true},   {"surface", "quadrangulate", true},
      {"simplices", "split13", false},    {"simplices", "bisect_edge", false},     {"simplices", "trisect_edge", false},
      {users_operators(), "inset", true}, {users_operators(), "split_anew", true}, {users_operators(), "thirds", true}};
  for (const SplitCase& split : splits) {
    for (const Shape& shape : {uneven(triangulated(quad_grid(4))), uneven(quad_grid(6))}) {
      if (shape.cells[0].size() == 4 && !split.takes_quads) continue;
      SCOPED_TRACE(split.rule);
      Bound subject(split.module, with_uv(shape, left_or_right));
      const double seam = seam_length_in_uv(subject.map);

      for (int round = 0; round < 2; ++round) ASSERT_GT(subject.sweep(split.rule), 0);
      EXPECT_LT(uv_error(subject.map, left_or_right), 1e-12);
      EXPECT_NEAR(seam_length_in_uv(subject.map), seam, 1e-12);
      EXPECT_THAT(subject.rules.crossed_seams(), IsEmpty());
    }
  }
}

TEST(CornerData, SubdivisionKeepsTheTexturesAreaAndItsSeams) {
  const auto quadrant = [](const Vec3& centre) { return (centre[0] > 0 ? 1 : 0) + (centre[2] > 0.01 ? 2 : 0); };
  for (const std::string script : {"loop", "catmull_clark"}) {
    for (const Shape& shape :
         {jittered(octahedron(), 0.1), triangulated(quad_torus(7)), triangulated(uneven(quad_grid(4)))}) {
      Bound subject("surface", with_uv(shape, quadrant));
      const double area = texture_area(subject.map);
      const double length = seam_length_in_uv(subject.map);
      const std::size_t seams = seams_of(subject.map).size();

      subject.run(script, {std::int64_t{2}});
      EXPECT_NEAR(texture_area(subject.map), area, 1e-10) << script;
      EXPECT_NEAR(seam_length_in_uv(subject.map), length, 1e-10) << script;
      EXPECT_EQ(seams_of(subject.map).size(), 4 * seams) << script;
    }
  }
}

TEST(CornerData, SubdivisionHalvesEdgesInTheTextureWhereverItMovesTheVertices) {
  Shape quad = jittered(quad_grid(1), 0.2);
  GMap map = to_map(quad_grid(1));
  map.add_embedding({"uv", ValueType::Vec2, Orbit::corner(2)});
  for (const Dart corner : map.cells(Orbit::corner(2))) {
    Vec3& point = map.column<Vec3>("position")[corner];
    map.column<Uv>("uv")[corner] = {point[0], point[1]};
    point = quad.points[static_cast<std::size_t>(point[0] + 2 * point[1])];
  }

  Bound subject("surface", map);
  subject.run("catmull_clark");
  std::set<Uv> values;
  for (const Dart dart : subject.map.darts()) values.insert(subject.map.column<Uv>("uv")[dart]);
  EXPECT_THAT(values, ElementsAre(Uv{0, 0}, Uv{0, 0.5}, Uv{0, 1}, Uv{0.5, 0}, Uv{0.5, 0.5}, Uv{0.5, 1}, Uv{1, 0},
                                  Uv{1, 0.5}, Uv{1, 1}));
}

TEST(CornerData, StandardFlipsAndMergesLeaveSeamsAlone) {
  for (const auto& [module, rule] :
       {std::pair("surface", "flip_edge"), {"simplices", "flip22"}, {"surface", "remove_edge"}}) {
    Bound subject(module, with_uv(uneven(triangulated(quad_grid(4))), left_or_right));
    const double seam = seam_length_in_uv(subject.map);

    for (const Dart edge : seams_of(subject.map)) EXPECT_FALSE(subject.apply(rule, edge)) << rule;
    EXPECT_GT(subject.sweep(rule), 4) << rule;
    EXPECT_LT(uv_error(subject.map, left_or_right), 1e-12) << rule;
    EXPECT_NEAR(seam_length_in_uv(subject.map), seam, 1e-12) << rule;
    EXPECT_THAT(subject.rules.crossed_seams(), IsEmpty());
  }
}

TEST(CornerData, AFaceAcrossASeamContinuesOneSideAndIsReported) {
  Bound subject(users_operators(), with_uv(uneven(triangulated(quad_grid(4))), left_or_right));
  ASSERT_TRUE(subject.apply("any_flip", seams_of(subject.map)[1]));
  EXPECT_THAT(subject.rules.crossed_seams(), ElementsAre("uv"));

  // Each face lies whole in one of the two charts.
  for (const Dart face : subject.cells()) {
    std::set<long> charts;
    for (const Dart dart : subject.map.orbit(face, Orbit::face(2))) {
      const double shift = subject.map.column<Uv>("uv")[dart][0] - linear_uv(subject.corner(dart, 0))[0];
      EXPECT_NEAR(std::remainder(shift, 10), 0, 1e-12);
      charts.insert(std::lround(shift));
    }
    EXPECT_EQ(charts.size(), 1);
  }
}

TEST(CornerData, CollapsesUpdateEveryCornerAtTheMergedVertex) {
  for (const unsigned seed : {1, 2, 3}) {
    std::mt19937 random(seed);
    Bound subject("surface", with_uv(uneven(triangulated(quad_grid(8))), left_or_right));
    const auto is_on_seam = [&](Dart dart) { return subject.corner(dart, 0)[0] == 0.5; };

    // An edge with one end on the seam would drag it aside.
    int collapsed = 0;
    for (int attempt = 0; attempt < 60; ++attempt) {
      const std::vector<Dart> darts = subject.map.darts();
      const Dart edge = darts[random() % darts.size()];
      if (is_on_seam(edge) != is_on_seam(subject.map.alpha(0, edge))) continue;
      collapsed += subject.apply("collapse_edge", edge) ? 1 : 0;
    }

    EXPECT_GT(collapsed, 20);
    EXPECT_LT(uv_error(subject.map, left_or_right), 1e-12);
    for (const Dart seam : seams_of(subject.map))
      EXPECT_TRUE(is_on_seam(seam) && is_on_seam(subject.map.alpha(0, seam)));
  }
}

TEST(CornerData, ACollapseBesideASeamAddsNoneAndRemovesNone) {
  const GMap start = with_uv(uneven(triangulated(quad_grid(6))), left_or_right);
  const CompiledModule module = cleave::compile("surface", shape_of(start));
  const std::vector<Dart> seams = seams_of(start);

  int collapsed = 0;
  for (const Dart edge : start.cells(Orbit::edge(2))) {
    Bound subject(module, start);
    if (!subject.apply("collapse_edge", edge)) continue;
    ++collapsed;
    EXPECT_EQ(seams_of(subject.map).size(), seams.size() - std::ranges::count(seams, edge));
  }
  EXPECT_GT(collapsed, 50);
}

TEST(CornerData, ARollbackRestoresCornersOutsideTheMatch) {
  const GMap start = with_uv(uneven(triangulated(quad_grid(4))), left_or_right);
  Bound subject(users_operators(), start);

  EXPECT_EQ(subject.sweep("collapse_in_vain"), 0);
  EXPECT_FALSE(subject.rules.failed_postcondition().empty());
  EXPECT_TRUE(isomorphic(subject.map, start, 0.0));
}

TEST(CornerData, TearingSewingAndMovingLeaveItAsItIs) {
  Bound subject("surface", with_uv(uneven(quad_grid(4)), left_or_right));
  const std::vector<Dart> darts = subject.map.darts();
  std::vector<std::array<Dart, 2>> sewn;
  for (const Dart edge : subject.map.cells(Orbit::edge(2))) {
    if (!subject.map.is_free(2, edge)) sewn.push_back({edge, subject.map.alpha(2, edge)});
  }

  subject.sweep("unsew_faces");
  EXPECT_EQ(uv_error(subject.map, left_or_right), 0);
  for (const auto& pair : sewn) ASSERT_TRUE(subject.rules.apply(subject.rules.module().find("sew_faces"), pair));
  EXPECT_EQ(uv_error(subject.map, left_or_right), 0);

  // A lid takes its face's texture along.
  const Uv before = subject.map.column<Uv>("uv")[darts[0]];
  const std::optional<Dart> lid = subject.apply("extrude_face", darts[0], {Vec3{0.3, 0.1, 1}});
  EXPECT_EQ(subject.map.column<Uv>("uv")[*lid], before);
}

TEST(CornerData, OperatorsThatReplaceEveryFaceKeepItLinear) {
  for (const char* rule : {"dual", "dual_in_place", "ambo", "truncate", "doo_sabin", "sqrt3"}) {
    Bound subject(users_operators(), with_uv(jittered(triangulated(quad_torus(6)), 0.02)));
    ASSERT_EQ(subject.sweep(rule), 1);
    EXPECT_LT(uv_error(subject.map), 1e-12) << rule;
    EXPECT_THAT(seams_of(subject.map), IsEmpty()) << rule;
    EXPECT_THAT(subject.rules.crossed_seams(), IsEmpty()) << rule;
  }
}

TEST(CornerData, SolidsKeepItLinearOnBothSidesOfAnInterface) {
  const GMap tetrahedra = with_uv(uneven(tetrahedron_block(2)), left_or_right);
  Bound simplices("simplices", tetrahedra);
  for (const char* rule : {"split14", "flip23", "split26", "split13", "bisect_edge", "flip32", "trisect_edge"}) {
    simplices.sweep(rule);
    EXPECT_LT(uv_error(simplices.map, left_or_right), 1e-10) << rule;
    EXPECT_THAT(simplices.rules.crossed_seams(), IsEmpty()) << rule;
  }

  Bound refined("refine", tetrahedra);
  refined.run("uniform");
  EXPECT_LT(uv_error(refined.map, left_or_right), 1e-10);
  refined.run("coarsen");
  EXPECT_LT(uv_error(refined.map, left_or_right), 1e-10);
  EXPECT_EQ(refined.cells().size(), 48);

  Bound hexahedra("volume", with_uv(uneven(hexahedron_block(2)), left_or_right));
  for (const char* rule : {"insert_vertex", "triangulate_face", "split_volume"}) {
    EXPECT_GT(hexahedra.sweep(rule), 0);
    EXPECT_LT(uv_error(hexahedra.map, left_or_right), 1e-10) << rule;
  }
}

TEST(CornerData, ASurfaceKeepsItUnderAModuleForSolids) {
  Bound subject("volume", with_dimension(with_uv(uneven(quad_grid(4)), left_or_right), 3));
  subject.sweep("quadrangulate");
  subject.sweep("triangulate_face");
  EXPECT_GT(subject.sweep("remove_edge"), 0);
  EXPECT_LT(uv_error(with_dimension(subject.map, 2), left_or_right), 1e-12);
}

TEST(CornerData, AModuleCanDeclareItReadItAndOverrideIt) {
  const TempDir folder;
  const std::string module = folder.write("m.clv", R"(dimension 2
      import surface
      embedding uv: vec2 on corner
      derived middle: vec2 on face f = mean(d.uv for d in orbit(f, face))
      rule poke(shift: vec2 = vec2(1, 2)) {
        match   hook f<0,1>
        replace f<0,_> -1- e<_,2> -0- c<1,2>
        set     c.position = face_centre(f), c.uv += shift
        return  c
      }
      script stale -> real { return max(norm(f.middle - mean(d.uv for d in orbit(f, face))) for f in cells(face)) }
      script sums(a: vec2) -> vec2 { return -(2 * a - normalize(a) * norm(a)) / 2 + vec2(dot(a, a), a.y - a.x) })");
  Bound subject(module, with_uv(uneven(triangulated(quad_grid(4)))));

  EXPECT_GT(subject.sweep("collapse_edge"), 2);
  EXPECT_LT(uv_error(subject.map), 1e-12);
  EXPECT_LT(std::get<double>(subject.run("stale")), 1e-12);

  const Dart centre = *subject.apply("poke", subject.cells()[0]);
  EXPECT_NEAR(subject.map.column<Uv>("uv")[centre][1], linear_uv(subject.corner(centre, 0))[1] + 2, 1e-12);
  EXPECT_EQ(std::get<Vec3>(subject.run("sums", {Vec3{0, 4, 0}})), (Vec3{16, 2, 0}));
}

TEST(CornerData, AModuleMayHoldTextureCoordinatesAsAVec3) {
  const TempDir folder;
  Bound subject(folder.write("wide.clv", "dimension 2\nimport surface\nembedding uv: vec3 on corner"),
                with_uv(quad_grid(3)));
  subject.sweep("quadrangulate");

  const Bound narrow(folder.write("narrow.clv", "dimension 2\nembedding uv: vec2 on corner"), subject.map);
  EXPECT_LT(uv_error(narrow.map), 1e-12);
}

}  // namespace
}  // namespace cleave::test
