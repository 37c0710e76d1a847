// The maps that no mesh file can hold, against what becomes of them when they are written and read.
#include "mesh/unwritable.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <set>
#include <string>
#include <vector>

#include "cleave/files.h"
#include "math/random.h"
#include "support/bound.h"
#include "support/environment.h"
#include "support/shapes.h"

namespace cleave::test {
namespace {

using mesh::Flaw;
using testing::AllOf;
using testing::Contains;
using testing::HasSubstr;
using testing::IsEmpty;

class Unwritable : public testing::Test {
 protected:
  /// The map after the rule `r` of a module has applied at the first dart where it can.
  GMap rewritten(const Shape& shape, const std::string& rule) {
    const GMap start = to_map(shape);
    const std::string text = "dimension " + std::to_string(shape.dimension) + " rule r {" + rule + "}";
    Bound subject(cleave::compile(folder.write("m.clv", text), shape_of(start), {.cache = {}}), start);
    EXPECT_TRUE(std::ranges::any_of(start.darts(), [&](Dart dart) { return subject.apply("r", dart).has_value(); }));
    return subject.map;
  }

  std::vector<std::string> warnings_of(const GMap& map, const std::string& name) {
    std::vector<std::string> warnings;
    write_mesh(map, folder / name, {.warn = [&](const std::string& text) { warnings.push_back(text); }});
    return warnings;
  }

  /// Whether the links come back from a file that holds any polygon and polyhedron.
  bool reads_back(const GMap& map) {
    warnings_of(map, "back.vtu");
    try {
      return isomorphic(map, read_mesh(folder / "back.vtu", {.warn = {}}));
    } catch (const InputError&) {
      return false;
    }
  }

  /// Takes random steps that lead from sound maps, and returns the flaws that they gave.
  std::set<Flaw> explore(const std::string& module, const Shape& shape, const std::vector<std::string>& rules) {
    const GMap start = to_map(shape);
    const CompiledModule compiled = cleave::compile(module, shape_of(start), {.cache = {}});
    math::Random random(1);
    std::set<Flaw> flaws;

    GMap map = start;
    for (int step = 0; step < 1500; ++step) {
      if (step % 30 == 0) map = start;
      Bound subject(compiled, map);
      const Operator& rule = compiled.find(rules[random.below(rules.size())]);
      const std::vector<Dart> darts = map.darts();
      std::vector<Dart> hooks(rule.hooks);
      for (Dart& hook : hooks) hook = darts[random.below(darts.size())];
      if (!subject.rules.apply(rule, hooks)) continue;

      const std::vector<mesh::UnwritablePlaces> found = mesh::find_unwritable(subject.map);
      for (const mesh::UnwritablePlaces& places : found) flaws.insert(places.flaw);
      if (!found.empty()) continue;
      EXPECT_TRUE(reads_back(subject.map)) << rule.name << " in step " << step;
      map = subject.map;
    }
    return flaws;
  }

  static std::vector<Flaw> flaws_of(const GMap& map) {
    std::vector<Flaw> flaws;
    for (const mesh::UnwritablePlaces& places : mesh::find_unwritable(map)) flaws.push_back(places.flaw);
    return flaws;
  }

  TempDir folder;
};

Shape surface_of_tetrahedron() {
  return {2, {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, {{0, 2, 1}, {0, 1, 3}, {1, 2, 3}, {0, 3, 2}}};
}

TEST_F(Unwritable, SoundMeshesHaveNoSuchPlace) {
  for (const Shape& shape :
       {quad_grid(3), quad_torus(3), prism_surface(7), hexahedron_block(2), tetrahedron_block(2)}) {
    const GMap map = to_map(shape);
    EXPECT_THAT(mesh::find_unwritable(map), IsEmpty());
    EXPECT_THAT(mesh::find_unwritable(map, true), IsEmpty());
    EXPECT_THAT(mesh::find_unwritable(with_dimension(map, 3)), IsEmpty());
  }
}

TEST_F(Unwritable, RepeatedFacesAreNamedInEveryFormatButGmap) {
  const GMap map =
      rewritten(surface_of_tetrahedron(), "match tri(a, b, p), tri(a, b, q) replace tri(p, q, a), tri(p, q, b)");
  EXPECT_FALSE(reads_back(map));
  for (const char* name : {"o.off", "o.obj", "o.ply", "o.stl", "o.msh", "o.mesh", "o.vtu"}) {
    EXPECT_THAT(
        warnings_of(map, name),
        Contains(AllOf(HasSubstr("repeated faces, on the same vertices: 2, such as at the face with the corners ("),
                       HasSubstr(".gmap can hold it"))));
  }
  EXPECT_THAT(warnings_of(map, "o.gmap"), IsEmpty());
}

TEST_F(Unwritable, AFoldedEdgeGivesAFaceAVertexTwice) {
  const GMap map =
      rewritten(triangulated(quad_grid(1)), "match hook a<> -0- b<>, a -2- a, b -2- b  replace a<> -0- b<>, a -2- b");
  EXPECT_FALSE(reads_back(map));
  EXPECT_THAT(warnings_of(map, "o.off"), Contains(HasSubstr("faces that have a vertex twice: 1, such as at the face")));
}

TEST_F(Unwritable, EachFlawIsToldFromTheOthers) {
  const Shape tetrahedron = regular_tetrahedron();
  const std::string pillow = "match hook a<0,1> -2- a  replace a<0,1> -2- b<0,1>";
  const std::string solid_pillow = "match hook a<0,1,2> -3- a  replace a<0,1,2> -3- b<0,1,2>";
  const std::string unlink_corner = "match hook a<> -1- b<>  replace a<> -1- a, b<> -1- b";
  const std::string part_faces = "match hook a<0,3> -2- b<0,3>  replace a<0,3> -2- a, b<0,3> -2- b";
  const std::string widen_edge = "match hook a<0> -2- b<0>  replace a<0> -2- c<0> -1- d<0> -2- b<0>";

  EXPECT_EQ(flaws_of(rewritten(quad_grid(1), pillow)), std::vector{Flaw::RepeatedFace});
  EXPECT_EQ(flaws_of(rewritten(tetrahedron, solid_pillow)), std::vector{Flaw::RepeatedVolume});
  EXPECT_EQ(flaws_of(rewritten(quad_grid(1), unlink_corner)), std::vector{Flaw::OpenFace});
  EXPECT_EQ(flaws_of(rewritten(octahedron(), widen_edge)), (std::vector{Flaw::ShortFace, Flaw::DoubledEdge}));
  EXPECT_THAT(flaws_of(rewritten(hexahedron_block(2), part_faces)), Contains(Flaw::OpenVolume));
}

TEST_F(Unwritable, EverySurfaceWithoutSuchAPlaceReadsBack) {
  const std::string module = folder.write("unguarded.clv", R"(dimension 2
    rule flip { match tri(a, b, p), tri(a, b, q)  replace tri(p, q, a), tri(p, q, b) }
    rule unsew { match hook a<0> -2- b<0>  replace a<0> -2- a, b<0> -2- b }
    rule sew { match hook a<0> -2- a, hook b<0> -2- b  replace a<0> -2- b<0> }
    rule merge { match a<_> -1- hook e<0> -2- f<0> -1- b<_>  replace a<_> -1- b<_> }
    rule straighten { match a<2> -0- hook m<2> -1- n<2> -0- b<2>  replace a<2> -0- b<2> })");
  const std::set<Flaw> flaws =
      explore(module, triangulated(quad_grid(3)), {"flip", "flip", "unsew", "sew", "sew", "merge", "straighten"});
  EXPECT_THAT(flaws,
              testing::IsSupersetOf({Flaw::FaceWithVertexTwice, Flaw::ShortFace, Flaw::DoubledEdge, Flaw::Crack}));
}

TEST_F(Unwritable, AndSoDoesEverySolid) {
  const std::string module = folder.write("unguarded.clv", R"(dimension 3
    rule flip { match tet(a, b, c, p), tet(a, b, c, q)  replace tet(p, q, a, b), tet(p, q, b, c), tet(p, q, c, a) }
    rule unflip = inverse flip
    rule unsew { match hook a<0,1> -3- b<0,1>  replace a<0,1> -3- a, b<0,1> -3- b }
    rule sew { match hook a<0,1> -3- a, hook b<0,1> -3- b  replace a<0,1> -3- b<0,1> }
    rule merge { match a<0,_> -2- hook f<0,1> -3- g<0,1> -2- b<0,_>  replace a<0,_> -2- b<0,_> })");
  const std::set<Flaw> flaws = explore(module, tetrahedron_block(1), {"flip", "unflip", "unsew", "sew", "merge"});
  EXPECT_THAT(flaws, testing::IsSupersetOf({Flaw::VolumeWithVertexTwice, Flaw::RepeatedFace, Flaw::Crack}));
}

}  // namespace
}  // namespace cleave::test
