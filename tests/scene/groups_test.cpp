#include <fmt/core.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "cleave/files.h"
#include "grouped_meshes.h"
#include "simulation/blueprint.h"
#include "support/brittle.h"
#include "support/environment.h"
#include "support/scenes.h"

namespace cleave::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

const std::string remeshed_fem = "method = 'fem'\nresolution = 6";

class Groups : public testing::Test {
 protected:
  /// Meshes a body with these keys.
  void prepare(const GMap& given, const std::string& keys) {
    write_mesh(given, folder / "body.gmap");
    stage.emplace(fmt::format("[[body]]\nmesh = '{}'\nmaterial = 'concrete'\n{}", folder / "body.gmap", keys));
    map = simulation::rest_mesh(body(), stage->host());
  }
  const scene::Body& body() const { return stage->scene().bodies[0]; }

  void load(const GMap& given, const std::string& method, const std::string& tag, const char* action = "traction") {
    prepare(given, fmt::format("{}\nload = [{{ tag = {}, {} = [0, 0, 0] }}]", method, tag, action));
    box = {};
    area = 0;
    for (const physics::LoadPoint& point : placed_on(map, body().loads[0], 1).points) {
      box.add(map.column<Vec3>("position")[point.dart]);
      area += point.area;
    }
  }
  void expect_load(const Vec3& low, const Vec3& high, double expected_area) const {
    EXPECT_LT(norm(box.low - low) + norm(box.high - high), 1e-9);
    EXPECT_NEAR(area, expected_area, 1e-9);
  }

  std::function<bool(const Vec3&)> region(const GMap& given, const std::string& method, const std::string& tag) {
    prepare(given, fmt::format("{}\nregion = [{{ tag = {}, strength = 1 }}]", method, tag));
    return simulation::make_substance(body(), stage->scene(), stage->host(), map).regions[0].contains;
  }

  double volume() const { return std::abs(mesh::volume(mesh::to_surface(mesh::export_map(map, {.surface = true})))); }

  TempDir folder;
  std::optional<Stage> stage;
  GMap map{2};
  math::Bounds box;
  double area = 0;
  GMap solid = grouped_solid(tetrahedron_block(4));
};

TEST_F(Groups, ALoadFindsFacetsByNameOrNumberUnderEveryMethod) {
  for (const std::string method : {"", "method = 'fem'", "method = 'sph'", "method = 'bem'", remeshed_fem.c_str()}) {
    SCOPED_TRACE(method);
    for (const char* tag : {"7", "'7'", "'clamp'", "3", "'end'"}) {
      load(solid, method, tag);
      expect_load({0, 0, 0}, {0, 1, 1}, 1);
    }
    for (const char* tag : {"9", "'lower pull'"}) {
      load(solid, method, tag);
      expect_load({1, 0, 0}, {1, 0.5, 1}, 0.5);
    }
  }
}

TEST_F(Groups, LinesAndLoneVerticesOutlastRemeshing) {
  for (const std::string& method : {std::string(), remeshed_fem}) {
    load(solid, method, "'hinge'", "displacement");
    expect_load({0, 0, 0}, {0, 0, 1}, 0);
    load(solid, method, "'tip'", "displacement");
    expect_load({1, 1, 1}, {1, 1, 1}, 0);
  }
  EXPECT_THAT([&] { load(solid, "method = 'bem'", "'tip'", "displacement"); },
              testing::ThrowsMessage<InputError>(HasSubstr("no whole face")));
}

TEST_F(Groups, ALoadFindsASurfacesGroupsAndMaterials) {
  for (const std::string method : {"", "method = 'bem'", "method = 'sph'\nresolution = 6", remeshed_fem.c_str()}) {
    SCOPED_TRACE(method);
    load(grouped_surface(), method, "'pull'");
    expect_load({1, 0, 0}, {1, 1, 1}, 1);
    load(grouped_surface(), method, "'ends'");
    expect_load({0, 0, 0}, {1, 1, 1}, 2);
    load(grouped_surface(), method, "'glass'");
    expect_load({0, 0, 0}, {0.5, 1, 1}, 3);
  }
}

TEST_F(Groups, AGroupThatNoLoadUsesLeavesTheMeshAsItIs) {
  prepare(grouped_surface(), remeshed_fem);
  const GMap with_groups = map;
  prepare(mesh::build_map(mesh::to_cells(box_surface({}, {1, 1, 1}, 4))), remeshed_fem);
  EXPECT_TRUE(isomorphic(map, with_groups, 0));
}

TEST_F(Groups, NewVerticesDoNotSpreadAMarker) {
  // This method cuts each face and each hexahedron at its centre.
  prepare(grouped_solid(hexahedron_block(4)), "method = 'corotational'");
  const SoftBody made = body_of(stage->scene());
  const Column<const Vec3> position = made.map().column<Vec3>("position");
  const std::vector<bool> end = physics::darts_in(made.map(), physics::TagRegion{"end"});
  const std::vector<bool> hinge = physics::darts_in(made.map(), physics::TagRegion{"hinge"});

  ASSERT_GT(position.values().size(), 125);
  for (const Dart vertex : made.map().cells(Orbit::vertex(3))) {
    EXPECT_EQ(end[vertex.index], position[vertex][0] == 0);
    EXPECT_EQ(hinge[vertex.index], position[vertex][0] == 0 && position[vertex][1] == 0);
  }
}

TEST_F(Groups, ARegionIsItsCellsOrWhatIsNearestToItsPatch) {
  for (const std::string method : {"", "method = 'sph'", "method = 'bem'", remeshed_fem.c_str()}) {
    for (const auto& [given, tag] : {std::pair(solid, "'end'"), {solid, "2"}, {grouped_surface(), "'glass'"}}) {
      const auto contains = region(given, method + "\nscale = 2", tag);
      for (const double y : {0.0, 0.3, 1.0}) {
        EXPECT_TRUE(contains({0.6, y, 1.1})) << method << tag;
        EXPECT_FALSE(contains({1.4, y, 1.1})) << method << tag;
      }
    }
  }
}

GMap two_objects(const Surface& second) {
  Surface both = box_surface({}, {1, 1, 1});
  mesh::append(both, second);
  std::ranges::fill(both.labels, 2);
  std::fill_n(both.labels.begin(), 12, 1);

  mesh::CellList cells = mesh::to_cells(both, "object_index");
  cells.catalogue =
      std::make_shared<mesh::Catalogue>(mesh::Catalogue{.names = {{"object_index", {{1, "a"}, {2, "b"}}}}});
  return mesh::build_map(cells);
}

TEST_F(Groups, AClosedPartIsARegionOfItsInside) {
  Surface core = box_surface({0.25, 0.25, 0.25}, {0.75, 0.75, 0.75});
  for (const std::string& method : {std::string("method = 'bem'"), remeshed_fem}) {
    const auto contains = region(two_objects(core), method, "'b'");
    EXPECT_NEAR(volume(), 1, 1e-9);
    EXPECT_TRUE(contains({0.5, 0.5, 0.5}));
    EXPECT_FALSE(contains({0.02, 0.5, 0.5}));
  }
  EXPECT_FALSE(region(two_objects(core), "method = 'bem'", "'b'")({0.24, 0.5, 0.5}));

  // Wound the other way it is a cavity, with the region around it.
  mesh::turn_inside_out(core);
  EXPECT_TRUE(region(two_objects(core), "method = 'bem'", "'b'")({0.24, 0.5, 0.5}));
  EXPECT_NEAR(volume(), 0.875, 1e-9);

  // Parts that overlap become one solid, in which the border between them is gone.
  const auto contains = region(two_objects(box_surface({0.5, 0.2, 0.3}, {1.5, 0.7, 0.8})), "method = 'bem'", "'b'");
  EXPECT_TRUE(contains({0.51, 0.5, 0.5}));
  EXPECT_FALSE(contains({0.49, 0.5, 0.5}));
}

TEST_F(Groups, ACrackIsFoundByName) {
  const Surface sheet{{{0.3, 0.3, 0.5}, {0.7, 0.3, 0.5}, {0.5, 0.7, 0.5}}, {{0, 1, 2}}, {0}};
  prepare(two_objects(sheet), "method = 'bem'\nbem = { triangles = 50, voxel = 0.05 }\ncrack = [{ tag = 'b' }]");
  EXPECT_THAT(stage->warnings(), testing::IsEmpty());
  EXPECT_EQ(std::ranges::count(physics::darts_in(map, physics::TagRegion{"b"}), true), 6);
  EXPECT_EQ(stage->make_pieces().size(), 1);

  EXPECT_THAT([&] { prepare(two_objects(sheet), "method = 'bem'\ncrack = [{ tag = 'c' }]"); },
              testing::ThrowsMessage<InputError>(HasSubstr("objects: 'a', 'b'")));
}

TEST_F(Groups, AWrongTagListsThoseThatExist) {
  const auto lists_all =
      AllOf(HasSubstr("facets: 7 'clamp', 8 'pull', 9 'lower pull'"),
            HasSubstr("vertices: 3 'end', 4 'hinge', 5 'tip'"), HasSubstr("cells: 2 'end', 7 'steel'"));
  for (const std::string method : {"", "method = 'fem'", "method = 'bem'", remeshed_fem.c_str()}) {
    EXPECT_THAT([&] { load(solid, method, "'Clmap'"); },
                testing::ThrowsMessage<InputError>(AllOf(HasSubstr("the nearest is 'clamp'"), lists_all)));
    EXPECT_THAT([&] { region(solid, method, "11"); },
                testing::ThrowsMessage<InputError>(AllOf(HasSubstr("has the tag 11"), lists_all)));
    EXPECT_THAT([&] { region(grouped_surface(), method, "1"); },
                testing::ThrowsMessage<InputError>(HasSubstr("materials: 'glass', 'wood'")));
  }

  gmap_internal::set_catalogue(solid, nullptr);
  EXPECT_THAT([&] { load(solid, "", "'clamp'"); },
              testing::ThrowsMessage<InputError>(testing::EndsWith(
                  "has the tag 'clamp' (the mesh has facets: 7, 8, 9; vertices: 3, 4, 5; cells: 2, 7)")));
  EXPECT_THAT([&] { load(solid, "", "1.5"); },
              testing::ThrowsMessage<InputError>(HasSubstr("a group's name in quotes")));
}

TEST_F(Groups, ASceneFromCodeTakesANameAndATornBodyKeepsItsAppearance) {
  Scene scene;
  scene.simulation().set("duration", 0.1);
  SceneTable shell = scene.add_body(grouped_surface()).set("material", "cloth");
  shell.add("load").set("tag", "clamp").set("displacement", {0, 0, 0});
  shell.add("load").set("tag", "pull").set("velocity", {30, 0, 0});

  const scene::Description description = scene::describe(scene.document());
  SoftBody torn = body_of(description);
  run(torn, description);
  ASSERT_GT(pieces(torn), 1);

  write_mesh(torn.map(), folder / "torn.gmap");
  const GMap stored = read_mesh(folder / "torn.gmap");
  EXPECT_EQ(*gmap_internal::catalogue_of(stored), *gmap_internal::catalogue_of(grouped_surface()));
  for (const Dart dart : stored.darts()) {
    const Vec3 rest = stored.column<Vec3>("rest_position")[dart];
    using Uv = std::array<double, 2>;
    EXPECT_EQ(stored.column<Uv>("uv")[dart], (Uv{rest[0], rest[1]}));
    EXPECT_NEAR(norm(stored.column<Vec3>("corner_normal")[dart]), 1, 1e-12);
    if (rest[0] != 0.5) {
      EXPECT_EQ(stored.column<std::int64_t>("material_index")[dart], rest[0] < 0.5 ? 1 : 2);
    }
  }
}

}  // namespace
}  // namespace cleave::test
