// Groups between lists, maps and files, and in the formats of MEDIT, TetGen and Elmer.

#include <algorithm>
#include <memory>
#include <random>
#include <set>

#include "io/binary.h"
#include "io/group_fixture.h"
#include "io/house.h"
#include "io/mesh_sources.h"
#include "mesh/build_map.h"

namespace cleave::io {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

class Groups : public GroupFiles {
 protected:
  static mesh::CellList tetrahedron() {
    mesh::CellList mesh;
    mesh.points = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    mesh.add(mesh::Shape::Tetrahedron, {0, 1, 2, 3});
    return mesh;
  }

  /// The house or its boundary, with each cell, facet and point in some of five groups. These are not in the order of
  /// their numbers, and their names need care in one format or another.
  static GMap grouped_house(unsigned seed, bool surface) {
    const std::array<std::int64_t, 5> groups{40, 3, -2, 11, 7};
    const gmap_internal::LabelNames names{
        {40, "left end"}, {3, "Left_End"}, {11, "2 b\xC3\xA9ton, a=b"}, {99, "empty"}};
    std::mt19937 random(seed);
    const auto draw = [&](const auto& add) {
      for (const std::int64_t group : groups) {
        if (random() % 2 == 0) add(group);
      }
    };

    mesh::CellList mesh = mesh::export_map(mesh::build_map(house()), {.surface = surface});
    mesh::GroupColumns tags("tag");
    mesh::GroupColumns markers("marker");
    for (std::size_t point = 0; point < mesh.points.size(); ++point)
      draw([&](auto group) { markers.add(point, group); });

    std::set<std::set<std::uint32_t>> seen;
    const auto tag_facet = [&](mesh::CornerList facet) {
      if (!seen.emplace(facet.begin(), facet.end()).second) return;
      draw([&](auto group) { mesh::add_tagged_facet(mesh.facets, facet, group); });
    };
    for (std::size_t cell = 0; cell < mesh.size(); ++cell) {
      draw([&](auto group) { tags.add(cell, group); });
      if (surface) tag_facet(mesh.corners(cell).last(2));
      if (!surface) mesh.for_each_face(cell, tag_facet);
    }

    mesh.cell_data = tags.take_fields(mesh.size(), mesh.notes);
    mesh.point_data = markers.take_fields(mesh.points.size(), mesh.notes);
    mesh.catalogue = std::make_shared<mesh::Catalogue>(
        mesh::Catalogue{.names = {{"tag", names}, {"facet_tag", names}, {"marker", names}}});
    return mesh::build_map(mesh);
  }

  GMap build(const mesh::CellList& mesh) {
    return mesh::build_map(
        mesh, [&](const std::string& text) { defects.push_back(text); },
        [&](const std::string& text) { warnings.push_back(text); });
  }

  std::vector<std::string> defects;
  const std::string nodes = "4 3 0 0\n1 0 0 0\n2 1 0 0\n3 0 1 0\n4 0 0 1\n";
};

TEST_F(Groups, ComeBackFromEveryFormatThatHoldsThem) {
  for (unsigned seed = 0; seed < 12; ++seed) {
    const GMap map = grouped_house(seed, seed % 2 == 1);
    for (const std::string name : {"a.msh", "binary.msh", "a.inp"}) {
      SCOPED_TRACE(name + std::to_string(seed));
      const std::string path = save(map, name, name == "binary.msh");
      EXPECT_THAT(warnings, IsEmpty());
      const GMap back = load(path);
      EXPECT_THAT(warnings, IsEmpty());

      EXPECT_TRUE(isomorphic(back, map, 0.0));
      EXPECT_EQ(gmap_internal::catalogue_of(back)->names, gmap_internal::catalogue_of(map)->names);
      EXPECT_EQ(mesh::export_map(back).all_corners, mesh::export_map(map).all_corners);
    }
  }
}

TEST_F(Groups, AFormatWithoutRoomSaysWhatItLoses) {
  const GMap map = grouped_house(0, false);
  save(map, "a.mesh");
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("'extra_facet_tag_N'"),
                                    AllOf(HasSubstr("'extra_tag_1'"), HasSubstr("the names of 'tag'"))));
  save(map, "a.off");
  EXPECT_THAT(warnings, Contains(AllOf(HasSubstr("no room"), HasSubstr("'facet_tag'"))));

  // The only tagged facet is inside, around a point that the boundary lacks.
  mesh::CellList star{.points = tetrahedron().points};
  star.points.push_back({0.2, 0.2, 0.2});
  tetrahedron().for_each_face(0,
                              [&](mesh::CornerList f) { star.add(mesh::Shape::Tetrahedron, {f[0], f[2], f[1], 4}); });
  star.facets = {{{0, 1, 4}, 3, 5}};
  save(mesh::build_map(star), "a.off");
  EXPECT_THAT(warnings, Contains(HasSubstr("'facet_tag' is left out")));
}

TEST_F(Groups, ALowerCellIsADefectUnlessItTagsAFacet) {
  mesh::CellList mesh = tetrahedron();
  mesh.points.push_back({5, 5, 5});
  mesh.inner_nodes = {4};
  mesh.add(mesh::Shape::Polygon, {0, 1, 2});
  mesh.add(mesh::Shape::Polygon, {0, 1, 3});  // in no group
  mesh.add(mesh::Shape::Polygon, {0, 1, 4});  // on no facet
  mesh.add(mesh::Shape::Line, {0, 1});
  mesh.cell_data = {{"tag", ValueType::Int, {1, 7, 0, 8, 9}}, {"extra_tag_1", ValueType::Int, {0, 6, 0, 0, 0}}};
  mesh.facets = {{{2, 1, 0}, 3, 5}, {{2, 1, 0}, 3, 7}, {{2, 3, 4}, 3, 5}};

  const GMap map = build(mesh);
  EXPECT_THAT(defects, ElementsAre("lower-dimensional cells, left out: 3, such as cell 3"));
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("no cell has, left out: 1, such as points 3 4 5")));
  const auto has_tag = [](std::int64_t tag) { return testing::Field(&mesh::TaggedFacet::tag, tag); };
  EXPECT_THAT(mesh::export_map(map).facets, ElementsAre(has_tag(5), has_tag(7), has_tag(6)));
  EXPECT_TRUE(map.find_embedding("extra_facet_tag_2"));
  EXPECT_FALSE(map.find_embedding("extra_tag_1"));
}

TEST_F(Groups, PastTheLimitAreNoted) {
  mesh::CellList mesh = tetrahedron();
  mesh::GroupColumns tags("tag");
  for (std::int64_t group = 1; group <= 103; ++group) {
    mesh.facets.push_back({{0, 1, 2}, 3, group});
    tags.add(0, group);
  }
  mesh.cell_data = tags.take_fields(1, warnings);

  const GMap map = build(mesh);
  EXPECT_EQ(group_sizes(map, "tag").size(), 100);
  EXPECT_EQ(group_sizes(map, "facet_tag").size(), 100);
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("left out: 3"), HasSubstr("left out: 3")));
}

TEST_F(Groups, TetGenMarksFacets) {
  const GMap map = load(sample("face_markers.node"));
  EXPECT_EQ(group_sizes(map, "facet_tag"), (GroupSizes{{"1", 96}, {"5", 24}, {"6", 24}}));
  EXPECT_THAT(warnings, IsEmpty());
  EXPECT_THAT(mesh_sources(sample("face_markers.ele")), Contains(sample("face_markers.face")));

  // With the cells on both sides of each face, and then with nodes of second order too.
  folder.write("a.ele", "1 4 0\n1 1 2 3 4\n");
  folder.write("a.face", "2 1\n1 1 2 3 -6 1 -1\n2 1 2 4 0 1 -1\n");
  EXPECT_EQ(group_sizes(load_text("a.node", nodes), "facet_tag"), (GroupSizes{{"-6", 1}}));
  folder.write("a.ele", "1 10 0\n1 1 2 3 4 1 1 1 1 1 1\n");
  folder.write("a.face", "1 1\n1 1 2 3 1 1 1 9 1 -1\n");
  folder.write("a.edge", "1 1\n1 1 2 1 5\n");
  EXPECT_EQ(group_sizes(load(folder / "a.node"), "facet_tag"), (GroupSizes{{"9", 1}}));
  EXPECT_THAT(warnings, Contains(HasSubstr("a.edge, which are not on facets")));

  folder.write("a.face", "1 1\n1 1 2 77 9\n");
  EXPECT_FALSE(load(folder / "a.node").find_embedding("facet_tag"));
  EXPECT_THAT(warnings, Contains(HasSubstr("a.face, line 2: vertex index 77")));

  folder.write("b.ele", "1 3 0\n0 0 1 2\n");
  folder.write("b.edge", "3 1\n0 0 1 4\n1 1 2 4\n2 2 0 0\n");
  EXPECT_EQ(group_sizes(load_text("b.node", "3 2 0 0\n0 0 0\n1 1 0\n2 0 1\n"), "facet_tag"), (GroupSizes{{"4", 2}}));
}

TEST_F(Groups, ElmerNamesBodiesAndBoundaries) {
  folder.write("mesh.nodes", "1 -1 0 0 0\n2 -1 1 0 0\n3 -1 0 2 0\n4 -1 0 0 3\n");
  folder.write("mesh.elements", "1 1 504 1 2 3 4\n");
  folder.write("mesh.boundary", "1 1 1 0 303 1 2 3\n2 2 1 0 202 1 4\n");
  folder.write(
      "mesh.names",
      "! ----- names for bodies -----\n$ steel = 1\n! ----- names for boundaries -----\n$ floor = 1\n$ post=2\n");

  const GMap map = load(folder.path());
  EXPECT_EQ(group_sizes(map, "tag"), (GroupSizes{{"1 steel", 1}}));
  EXPECT_EQ(group_sizes(map, "facet_tag"), (GroupSizes{{"1 floor", 1}}));
  EXPECT_EQ(group_sizes(map, "marker"), (GroupSizes{{"2 post", 2}}));
  EXPECT_THAT(warnings, IsEmpty());
  EXPECT_THAT(mesh_sources(folder.path()), Contains(folder / "mesh.names"));
}

/// A tetrahedron with a tagged face, and a section of corners between them.
std::string meshb_sample(int version, bool big_endian) {
  std::string bytes;
  const auto put = [&]<class Narrow, class Wide>(bool is_wide, Narrow narrow, Wide wide) {
    is_wide ? append_binary(bytes, wide) : append_binary(bytes, narrow);
    if (big_endian) std::reverse(bytes.end() - (is_wide ? 8 : 4), bytes.end());
  };
  const auto whole = [&](bool is_wide, std::int64_t n) { put(is_wide, static_cast<std::int32_t>(n), n); };
  const auto section = [&](int code, const std::vector<int>& ints) {
    whole(false, code);
    whole(version > 2, std::ssize(bytes) + (version > 2 ? 8 : 4) + std::ssize(ints) * (version > 3 ? 8 : 4));
    for (const int each : ints) whole(version > 3, each);
  };

  whole(false, 1);
  whole(false, version);
  section(3, {});
  whole(false, 3);
  section(4, {4});
  for (int point = 0; point < 4; ++point) {
    for (int axis = 1; axis <= 3; ++axis) put(version > 1, axis == point ? 1.5F : 0.0F, axis == point ? 1.5 : 0.0);
    whole(version > 3, point / 2);
  }
  section(6, {1, 1, 2, 3, 7});
  section(13, {2, 1, 2});
  section(8, {1, 1, 2, 3, 4, 5});
  section(54, {});
  return bytes;
}

TEST_F(Groups, MeditIsReadInEveryBinaryForm) {
  const GMap text = load_text("a.mesh",
                              "MeshVersionFormatted 2 Dimension 3 Vertices 4 0 0 0 0 1.5 0 0 0 0 1.5 0 1 0 0 1.5 1 "
                              "Triangles 1 1 2 3 7 Corners 2 1 2 Ridges 0 Tetrahedra 1 1 2 3 4 5 End");
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("not read: 1 (Corners)")));

  for (int version = 1; version <= 4; ++version) {
    for (const bool big_endian : {false, true}) {
      const std::string bytes = meshb_sample(version, big_endian);
      EXPECT_TRUE(isomorphic(load_text("named_wrongly.mesh", bytes), text, 0.0)) << version << big_endian;
      EXPECT_THAT(warnings, ElementsAre(HasSubstr("not read: 1 (Corners)")));
      for (std::size_t size = 1; size + 8 < bytes.size(); size += 7)
        expect_refusal("a.meshb", bytes.substr(0, size), "a.meshb, byte");
    }
  }
}

TEST_F(Groups, MeditsBinaryFormAgreesWithMeshio) {
  mesh::CellList mesh = mesh::export_map(mesh::build_map(house()));
  mesh.point_data = {{"marker", ValueType::Int, {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12}}};
  mesh.facets = {{{0, 1, 2, 3}, 4, 9}};
  const GMap narrow = mesh::build_map(mesh);
  save(narrow, "narrow.meshb");
  EXPECT_THAT(warnings, IsEmpty());
  mesh.cell_data[0].values[0] = 5e9;
  save(mesh::build_map(mesh), "wide.meshb");

  EXPECT_EQ(meshio(R"(
for name in ('narrow', 'wide'):
    m = meshio.read(name + '.meshb')
    print([int(r[0]) for r in m.cell_data['medit:ref']])
    m.write(name + '_again.meshb'))"),
            "[1, 2, 3, 4, 9][5000000000, 2, 3, 4, 9]");
  EXPECT_TRUE(isomorphic(load(folder / "narrow_again.meshb"), narrow, 0.0));
  EXPECT_TRUE(isomorphic(load(folder / "wide_again.meshb"), mesh::build_map(mesh), 0.0));

  save(narrow, "a.mesh", true);
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("name the file .meshb")));
}

}  // namespace
}  // namespace cleave::io
