#include <fmt/core.h>

#include "io/group_fixture.h"
#include "mesh/build_map.h"

namespace cleave::io {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

class Gmsh : public GroupFiles {
 protected:
  /// Format 2.2, with the nodes of two tetrahedra, 1 2 3 4 and 2 3 4 5.
  static std::string two_tetrahedra(const std::vector<std::string>& elements, const std::string& more = "") {
    std::string text = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n5\n1 0 0 0\n2 1 0 0\n3 0 1 0\n4 0 0 1\n5 1 1 1\n";
    text += fmt::format("$EndNodes\n$Elements\n{}\n", elements.size());
    for (std::size_t k = 0; k < elements.size(); ++k) text += fmt::format("{} {}\n", k + 1, elements[k]);
    return text + "$EndElements\n" + more;
  }

  const std::string first = "4 2 1 1 1 2 3 4";
  const std::string second = "4 2 1 1 2 3 4 5";
};

TEST_F(Gmsh, CasesHaveTheirGroups) {
  struct Case {
    std::string name;
    GroupSizes facets;
  };
  const GroupSizes ends{{"7 left", 14}, {"8 right", 14}};
  for (const Case& each :
       std::vector<Case>{{"group_names", {{"7 clamp", 1}, {"8 pull", 1}}},
                         {"strict_tags", {{"7", 1}}},
                         {"signed_groups", {{"7", 84}}},
                         {"partitioned", ends},
                         {"parametric_nodes", ends},
                         {"overlapping_groups", {{"1 skin", 140}, {"7 left", 14}, {"8 right", 14}}}}) {
    EXPECT_EQ(group_sizes(load(sample(each.name + ".msh")), "facet_tag"), each.facets) << each.name;
    EXPECT_EQ(warnings.size(), each.name.starts_with("par") ? 1 : 0) << each.name;
  }

  EXPECT_EQ(group_sizes(load(sample("group_names.msh")), "tag"), (GroupSizes{{"1 steel", 2}}));
  EXPECT_EQ(group_sizes(load(sample("tag_collision.msh")), "tag"), (GroupSizes{{"2", 1}}));
  EXPECT_THAT(group_sizes(load(sample("partitioned.msh")), "tag"),
              ElementsAre(testing::Key("100 soft"), testing::Key("200 hard")));
  EXPECT_NEAR(mesh::measure(mesh::export_map(load(sample("parametric_nodes.msh")))), 2, 1e-12);
  EXPECT_EQ(group_sizes(load(sample("save_all.msh"), false), "facet_tag"),
            (GroupSizes{{"2 left", 14}, {"3 right", 14}}));
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("lower-dimensional cells, left out")));
}

// The groups are those of boxes.geo. A box has 24 tetrahedra, and a side 4 triangles.
TEST_F(Gmsh, EveryVersionGivesTheSameGroups) {
  for (const std::string form : {"22", "22_binary", "22_binary_parametric", "22_parts", "40", "40_parts", "41",
                                 "41_binary", "41_binary_parts"}) {
    SCOPED_TRACE(form);
    const GMap map = load(sample("boxes_" + form + ".msh"));
    EXPECT_NEAR(mesh::measure(mesh::export_map(map)), 2, 1e-12);
    EXPECT_EQ(group_sizes(map, "tag"), (GroupSizes{{"1 soft", 24}, {"2 all of it", 48}}));
    EXPECT_EQ(group_sizes(map, "facet_tag"), (GroupSizes{{"1 ends", 8}, {"7 left", 4}}));
    EXPECT_EQ(group_sizes(map, "marker"), (GroupSizes{{"1 rim", 3}, {"3 tip", 1}}));
    EXPECT_THAT(warnings, Contains(HasSubstr("curve 3 is marker 1")));
  }
}

TEST_F(Gmsh, APartitionLeavesOutItsGhosts) {
  EXPECT_EQ(mesh::export_map(load(sample("boxes_41_one_part.msh"), false)).size(), 24);
  EXPECT_THAT(warnings, Contains(HasSubstr("ghost cells, which belong to other partitions, left out: 20")));
  EXPECT_THAT(warnings, testing::Not(Contains(HasSubstr("unused"))));
}

TEST_F(Gmsh, EntitiesAreTagsOnlyInAFileWithoutGroups) {
  const GMap map = load(sample("boxes_41_parts_no_groups.msh"), false);
  EXPECT_EQ(group_sizes(map, "tag"), (GroupSizes{{"1", 24}, {"2", 24}}));
  EXPECT_EQ(group_sizes(map, "facet_tag").size(), 11);
  EXPECT_FALSE(map.find_embedding("marker"));

  EXPECT_THAT(group_sizes(load(sample("boxes_22_save_all.msh"), false), "facet_tag"), IsEmpty());
  EXPECT_THAT(warnings, Contains(HasSubstr("no element is in a physical group")));
}

TEST_F(Gmsh, CopiesInOtherGroupsAreOneCellWhereverTheyStand) {
  const std::string data = "$ElementData\n1\n\"heat\"\n0\n3\n0\n1\n2\n2 0.25\n3 0.5\n$EndElementData\n";
  const mesh::CellList mesh =
      mesh::export_map(load_text("a.msh", two_tetrahedra({first, second, "4 2 6 9 2 3 1 4"}, data)));
  EXPECT_THAT(mesh::find_ints(mesh.cell_data, "tag")->values, ElementsAre(1, 1));
  EXPECT_THAT(mesh::find_ints(mesh.cell_data, "extra_tag_1")->values, ElementsAre(6, 0));
  EXPECT_THAT(mesh.cell_data.back().values, ElementsAre(0.5, 0.25));

  expect_refusal("a.msh", two_tetrahedra({first, "4 2 6 9 2 3 4 5", first}), "repeated cells");
}

TEST_F(Gmsh, ASignIsAnOrientationOnlyOnAnEntity) {
  const GMap map = load_text("a.msh", two_tetrahedra({first, second, "2 2 -7 3 1 2 3", "2 2 -8 -8 1 2 4"}));
  EXPECT_EQ(group_sizes(map, "facet_tag"), (GroupSizes{{"7", 1}, {"-8", 1}}));
}

TEST_F(Gmsh, NamesAreReadAsProgramsWriteThem) {
  const auto names = [&](const std::string& lines) {
    const std::string section = "$PhysicalNames\n1\n" + lines + "$EndPhysicalNames\n";
    return group_sizes(load_text("a.msh", two_tetrahedra({first, second}, section)), "tag").begin()->first;
  };
  EXPECT_EQ(names("3 1 \"two words\" \r\n"), "1 two words");
  EXPECT_EQ(names("3 1 bare\n"), "1 bare");
  EXPECT_EQ(names("1 \"format 2.0\"\n"), "1 format 2.0");
  EXPECT_EQ(names("3 1 \"b\xE9ton\"\n"), "1 b\xC3\xA9ton");
  EXPECT_EQ(names("2 1 \"of faces\"\n"), "1");
  EXPECT_EQ(names("nonsense\n"), "1");
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("$PhysicalNames")));
}

TEST_F(Gmsh, SaysWhatItLeavesOut) {
  const auto step = [](int number) {
    return fmt::format("$ElementData\n1\n\"heat\"\n0\n3\n{0}\n1\n1\n3 {0}\n$EndElementData\n", number);
  };
  const std::string more = "$Periodic\n0\n$EndPeriodic\n$Comments\nhello\n$EndComments\n" + step(1) + step(2);
  load_text("a.msh", two_tetrahedra({first, second, "2 2 7 1 1 2 3"}, more));
  EXPECT_THAT(warnings,
              ElementsAre(HasSubstr("not read: 1 ($Periodic)"), HasSubstr("earlier steps, left out: 1 (heat)"),
                          HasSubstr("their values of 'heat' are left out")));
}

TEST_F(Gmsh, WritesPairsAndSeamlessCornerData) {
  mesh::CellList square;
  square.points = {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}};
  square.add(mesh::Shape::Polygon, {0, 1, 2});
  square.add(mesh::Shape::Polygon, {0, 2, 3});
  square.point_data = {{"flow", ValueType::Vec2, {1, 2, 3, 4, 5, 6, 7, 8}}};
  square.cell_data = {{"slope", ValueType::Vec2, {1, 2, 3, 4}}};
  square.corner_data = {{"uv", ValueType::Vec2, {0, 0, 1, 0, 1, 1, 0, 0, 1, 1, 0, 1}}};
  for (const bool binary : {false, true}) {
    const std::string path = save(mesh::build_map(square), binary ? "b.msh" : "a.msh", binary);
    EXPECT_THAT(warnings, IsEmpty());
    EXPECT_TRUE(isomorphic(load(path), mesh::build_map(square), 0.0));
  }
  EXPECT_EQ(meshio("print([(m.point_data['uv'] == m.points).all() for m in map(meshio.read, ['a.msh', 'b.msh'])])"),
            "[True, True]");

  square.corner_data[0].values[0] = 0.5;
  save(mesh::build_map(square), "a.msh");
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("no room for 'uv'")));
}

TEST_F(Gmsh, MeshioSeesEveryGroupThatIsWritten) {
  const GMap map = load(sample("boxes_41.msh"));
  save(map, "a.msh");
  EXPECT_THAT(test::read_file(save(map, "b.msh", true)), HasSubstr("2.2 1 8"));

  const std::string sizes = "[('all of it', 48), ('ends', 8), ('left', 4), ('rim', 3), ('soft', 24), ('tip', 1)]";
  EXPECT_EQ(meshio(R"(
for m in map(meshio.read, ['a.msh', 'b.msh']):
    groups = m.cell_data_dict['gmsh:physical']
    kinds = ['vertex', 'line', 'triangle', 'tetra']
    print(sorted((name, int((groups[kinds[d]] == n).sum())) for name, (n, d) in m.field_data.items())))"),
            sizes + sizes);
}

}  // namespace
}  // namespace cleave::io
