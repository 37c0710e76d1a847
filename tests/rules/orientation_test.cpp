// Every rule keeps the outside out.
#include <gmock/gmock.h>

#include "mesh/build_map.h"
#include "mesh/export_map.h"
#include "support/bound.h"
#include "support/environment.h"
#include "support/measures.h"
#include "support/shapes.h"
#include "support/textured.h"

namespace cleave::test {
namespace {

std::string conway_module() { return source_dir() / "tests/rules/conway.clv"; }

double written_volume(const GMap& map) { return enclosed_volume(mesh::export_map(map, {.surface = true})); }

Shape inside_out(Shape shape) {
  for (std::vector<std::uint32_t>& cell : shape.cells) std::ranges::reverse(cell);
  return shape;
}

GMap mobius_strip(std::uint32_t quads) {
  mesh::CellList strip;
  for (std::uint32_t k = 0; k < quads; ++k) {
    const double turn = 6.283185307179586 * k / quads;
    for (const double side : {-0.2, 0.2}) {
      const double radius = 1 + side * std::cos(turn / 2);
      strip.points.push_back({radius * std::cos(turn), radius * std::sin(turn), side * std::sin(turn / 2)});
    }
    const bool is_last = k + 1 == quads;
    strip.add(mesh::Shape::Polygon, {2 * k, 2 * k + 1, is_last ? 0 : 2 * k + 3, is_last ? 1 : 2 * k + 2});
  }
  return mesh::build_map(strip);
}

TEST(Orientation, OperatorsOnWholeSurfacesKeepTheSideThatIsOut) {
  const std::array names{"dual",  "dual_in_place", "truncate", "ambo",          "doo_sabin",
                         "sqrt3", "split_anew",    "inset",    "quadrangulate", "triangulate_face"};
  for (const Shape& shape : {octahedron(), inside_out(octahedron()), prism_surface(5), quad_torus(8)}) {
    const double before = written_volume(to_map(shape));
    for (const char* first : names) {
      Bound subject(conway_module(), to_map(shape));

      // The later ones meet reused slots, in no order.
      for (const char* name : {first, "dual", first}) {
        ASSERT_GT(subject.sweep(name), 0) << name;
        EXPECT_TRUE(is_oriented(subject.map)) << name;
        EXPECT_GT(written_volume(subject.map) / before, 0) << first << ", then " << name;
        EXPECT_NEAR(volume_inside(subject.map) / written_volume(subject.map), 1, 0.2) << name;
      }
    }
  }
}

TEST(Orientation, TheDualOfACubeEnclosesOneSixth) {
  Shape cube;
  const mesh::CellList faces = mesh::export_map(to_map(hexahedron_block(1)), {.surface = true});
  cube.points = faces.points;
  for (std::size_t k = 0; k < faces.size(); ++k)
    cube.cells.emplace_back(faces.corners(k).begin(), faces.corners(k).end());

  Bound subject(conway_module(), to_map(cube));
  subject.sweep("dual");
  EXPECT_NEAR(written_volume(subject.map), 1.0 / 6, 1e-12);
}

TEST(Orientation, AFaceMadeFromNothingIsWoundAsItsPointsAreGiven) {
  for (const std::uint32_t size : {1, 2, 3}) {
    Bound subject(conway_module(), to_map(triangulated(quad_grid(size))));
    subject.run("start_afresh");
    subject.sweep("create_quad");
    subject.sweep("make_triangle");

    const mesh::CellList written = mesh::export_map(subject.map);
    ASSERT_EQ(written.size(), 3);
    for (std::size_t k = 0; k < 3; ++k) EXPECT_GT(mesh::area_vector(written.points, written.corners(k))[2], 0) << k;
  }
}

TEST(Orientation, ACellWithNoFacetLeftKeepsItsSideAtEveryHook) {
  for (std::uint32_t hook = 0; hook < 6; ++hook) {
    Bound subject(conway_module(), to_map({2, {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}}, {{0, 1, 2}}}));
    ASSERT_TRUE(subject.apply("red_alone", {hook}));
    for (const Dart face : subject.cells()) EXPECT_NEAR(face_area_vector(subject.map, face)[2], 0.125, 1e-12) << hook;
  }
}

TEST(Orientation, NormalsPointOutAtEveryDartAndHalfTheDartsAreForward) {
  Bound subject(conway_module(), to_map(octahedron()));
  EXPECT_NEAR(std::get<double>(subject.run("least_outward")), 1, 1e-12);
  subject.sweep("dual");
  EXPECT_NEAR(std::get<double>(subject.run("least_outward")), 1, 1e-12);
  EXPECT_EQ(std::get<std::int64_t>(subject.run("count_forward")), 24);

  // The dual is a cube with sides of 2/3. Each face gains a pyramid.
  subject.sweep("puff", {0.1});
  EXPECT_NEAR(written_volume(subject.map), 8.0 / 27 + 6 * (4.0 / 9) * 0.1 / 3, 1e-12);

  Bound reversed(conway_module(), to_map(inside_out(octahedron())));
  EXPECT_NEAR(std::get<double>(reversed.run("least_outward")), -1, 1e-12);
}

TEST(Orientation, AFewFacesWoundTheWrongWayAreOutvoted) {
  Shape shape = quad_torus(6);
  const double expected = written_volume(to_map(shape));
  for (const std::size_t face : {0, 7}) std::ranges::reverse(shape.cells[face]);

  const GMap map = to_map(shape);
  EXPECT_TRUE(is_oriented(map));
  EXPECT_NEAR(written_volume(map), expected, 0.02 * std::abs(expected));
}

TEST(Orientation, TheFacesOfASolidPointOutHoweverItsCellsWereListed) {
  for (const std::size_t step : {1, 2, 100}) {
    Shape block = tetrahedron_block(2);
    for (std::size_t k = 0; k < block.cells.size(); k += step) std::swap(block.cells[k][0], block.cells[k][1]);

    Bound subject("refine", to_map(block));
    EXPECT_NEAR(volume_inside(subject.map), 1, 1e-12);
    subject.run("uniform");
    EXPECT_TRUE(is_oriented(subject.map));
    EXPECT_NEAR(volume_inside(subject.map), 1, 1e-12);
    subject.run("coarsen");
    EXPECT_TRUE(is_oriented(subject.map));
    EXPECT_NEAR(volume_inside(subject.map), 1, 1e-12);
  }

  Bound made("volume", GMap(3));
  made.run("create_tetrahedron");
  made.run("create_hexahedron");
  EXPECT_NEAR(volume_inside(made.map), 7.0 / 6, 1e-12);
}

TEST(Orientation, ComponentsAndCopiesKeepIt) {
  Bound subject(conway_module(), to_map(octahedron()));
  subject.sweep("ambo");
  const double volume = volume_inside(subject.map);

  EXPECT_NEAR(volume, 5.0 / 6, 1e-12);
  EXPECT_NEAR(volume_inside(components_of(subject.map)[0]), volume, 1e-12);
  EXPECT_NEAR(volume_inside(with_dimension(subject.map, 3)), volume, 1e-12);
}

TEST(Orientation, ASurfaceThatHasNoneStillWorks) {
  Bound subject(conway_module(), mobius_strip(12));
  ASSERT_FALSE(is_oriented(subject.map));
  const double area = mesh::measure(mesh::export_map(subject.map));

  for (const char* name : {"quadrangulate", "triangulate_face", "split_anew"}) subject.sweep(name);
  subject.sweep("puff", {0.0});

  EXPECT_THAT(violations(subject.map), testing::IsEmpty());
  EXPECT_EQ(mesh::export_map(subject.map).size(), 12 * 4 * 4 * 4 * 3);
  EXPECT_NEAR(mesh::measure(mesh::export_map(subject.map)), area, 0.01 * area);
  for (const Dart dart : subject.map.darts()) {
    ASSERT_NE(subject.map.is_forward(dart), subject.map.is_forward(subject.map.alpha(0, dart)));
  }
}

TEST(Orientation, ModulesThatUseTheNewWordsAsNamesKeepTheirMeaning) {
  const TempDir folder;
  Bound subject(folder.write("m.clv", R"(dimension 2
      enum vec2 { left, right }
      embedding uv: real on vertex { default 2 }
      fn normal(d: dart) -> real = d.uv
      fn seam(x: vec2) -> int = if x == vec2.right then 10 else 0
      script forward(d: dart) -> int { return 100 }
      script total -> real {
        var sum = 0.0
        for d in cells(face) { let ahead = forward(d)  sum += ahead + normal(d) + seam(vec2.right) }
        return sum
      })"),
                [] {
                  GMap textured = to_map(quad_grid(1));
                  add_uv(textured);
                  return textured;
                }());

  EXPECT_EQ(std::get<double>(subject.run("total")), 112);
  EXPECT_EQ(subject.map.find_embedding("file_uv")->type, ValueType::Vec2);
}

}  // namespace
}  // namespace cleave::test
