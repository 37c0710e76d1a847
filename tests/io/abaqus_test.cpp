#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "io/group_fixture.h"
#include "io/house.h"
#include "io/mesh_sources.h"
#include "mesh/build_map.h"
#include "support/measures.h"

namespace cleave::io {
namespace {

using testing::_;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

class Abaqus : public GroupFiles {
 protected:
  static std::vector<Vec3> points_of(const GMap& map) { return mesh::export_map(map, {.in_file_order = true}).points; }

  /// Each tagged facet as its group and its nodes in order, as in "1:124".
  static std::vector<std::string> facets_of(const GMap& map) {
    std::vector<std::string> facets;
    for (const mesh::TaggedFacet& facet : mesh::export_map(map, {.in_file_order = true}).facets) {
      std::string digits;
      for (const std::uint32_t point : facet.corners()) digits += static_cast<char>('1' + point);
      std::ranges::sort(digits);
      facets.push_back(fmt::format("{}:{}", facet.tag, digits));
    }
    std::ranges::sort(facets);
    return facets;
  }

  const std::string corner = "*NODE\n1, 0, 0, 0\n2, 1, 0, 0\n3, 0, 1, 0\n4, 0, 0, 1\n";
  const std::string tetrahedron = corner + "*ELEMENT, TYPE=C3D4\n1, 1, 2, 3, 4\n";
  const std::string pair = corner + "5, 1, 1, 1\n*ELEMENT, TYPE=C3D4, ELSET=both\n1, 1, 2, 3, 4\n3, 2, 3, 4, 5\n";
  const std::string cube = "*NODE\n1,0,0,0\n2,1,0,0\n3,1,1,0\n4,0,1,0\n5,0,0,1\n6,1,0,1\n7,1,1,1\n8,0,1,1\n";
};

TEST_F(Abaqus, SharedDecksHaveTheirCountsAndSets) {
  const auto tetrahedra = test::shared_file("assets/abaqus_tet.inp");
  const auto hexahedra = test::shared_file("assets/abaqus_hex.inp");
  if (!tetrahedra || !hexahedra) GTEST_SKIP() << "no shared assets";

  GMap map = load(*tetrahedra, false);
  EXPECT_THAT(test::counts(map), ElementsAre(13, _, _, 14, 1, _));
  EXPECT_EQ(group_sizes(map, "tag"), (GroupSizes{{"1 MAT1", 9}, {"2 MAT2", 5}, {"3 EB1", 14}}));
  EXPECT_EQ(group_sizes(map, "marker"), (GroupSizes{{"1 NS1", 8}, {"2 NS2", 1}}));

  map = load(*hexahedra);
  EXPECT_THAT(test::counts(map), ElementsAre(12, 20, 11, 2, 1, 10));
  EXPECT_EQ(group_sizes(map, "marker"), (GroupSizes{{"1 ALL_NODES", 12}, {"2 nodes1", 3}, {"3 nodes2", 3}}));
  EXPECT_THAT(warnings, IsEmpty());
}

TEST_F(Abaqus, GmshsFacesAndLinesAreGroups) {
  const GMap map = load(sample("boxes.inp"));
  EXPECT_EQ(group_sizes(map, "tag"),
            (GroupSizes{{"1 soft", 24}, {"2 all_of_it", 48}, {"3 Volume1", 24}, {"4 Volume2", 24}}));
  EXPECT_EQ(group_sizes(map, "facet_tag"),
            (GroupSizes{{"1 ends", 8}, {"2 left", 4}, {"3 Surface1", 4}, {"4 Surface7", 4}}));
  EXPECT_THAT(group_sizes(map, "marker"), Contains(testing::Pair("1 rim", 3)));
}

TEST_F(Abaqus, TakesTheSyntaxAsPeopleTypeIt) {
  const GMap map =
      load_text("a.INP",
                "\xEF\xBB\xBF** a plate\r\n*Heading\r\n1, 2, not data\r\n*element , Type = cps4r,\r\n"
                "  ElSet = \"Top, left\"\r\n7, 10, 20,\r\n** between\r\n\r\n 30, 40,\r\n*NoDe,\r\n"
                "10\r\n20, +2.,\r\n30,\t2.D0 , .3e1\r\n40, , 3\r\n*Material, name=steel\r\n*Elastic\r\n1, 0.3\r\n"
                "*Step\r\n*Node Output\r\nU\r\n*End Step");
  EXPECT_EQ(mesh::measure(mesh::export_map(map)), 6);
  EXPECT_EQ(group_sizes(map, "tag"), (GroupSizes{{"1 Top, left", 1}}));
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("5 (*Material, *Elastic, *Step, *Node Output, *End Step)")));
}

TEST_F(Abaqus, FamiliesCountByTheirCorners) {
  struct Family {
    std::vector<std::string> types;
    std::vector<int> corners;
    std::size_t nodes;
    double measure;
  };
  const std::vector<int> brick{1, 2, 3, 4, 5, 6, 7, 8};
  for (const Family& family : std::vector<Family>{{{"C3D4", "C3D4H", "DC3D4", "AC3D4"}, {1, 2, 4, 5}, 4, 1.0 / 6},
                                                  {{"C3D10", "C3D10MT", "C3D10HS"}, {1, 2, 4, 5}, 10, 1.0 / 6},
                                                  {{"C3D5"}, {1, 2, 3, 4, 5}, 5, 1.0 / 3},
                                                  {{"C3D6", "SC6R", "COH3D6"}, {1, 2, 4, 5, 6, 8}, 6, 0.5},
                                                  {{"C3D15"}, {1, 2, 4, 5, 6, 8}, 15, 0.5},
                                                  {{"C3D8", "C3D8R", "C3D8I", "SC8R"}, brick, 8, 1},
                                                  {{"C3D8"}, {1, 2, 4, 4, 5, 6, 8, 8}, 8, 0.5},
                                                  {{"C3D20", "C3D20R"}, brick, 20, 1},
                                                  {{"C3D27"}, brick, 27, 1},
                                                  {{"S3", "S3R", "STRI3", "CPS3", "M3D3", "R3D3"}, {1, 2, 3}, 3, 0.5},
                                                  {{"STRI65", "CPE6M", "CAX6"}, {1, 2, 3}, 6, 0.5},
                                                  {{"S4", "S4R5", "CPEG4", "CAX4P", "M3D4R"}, {1, 2, 3, 4}, 4, 1},
                                                  {{"S8R", "CPS8", "DC2D8"}, {1, 2, 3, 4}, 8, 1},
                                                  {{"S9R5", "M3D9"}, {1, 2, 3, 4}, 9, 1}}) {
    std::string line = "1";
    for (std::size_t k = 0; k < family.nodes; ++k)
      line += fmt::format(",{}{}", k == 15 ? "\n" : "", k < family.corners.size() ? family.corners[k] : 7);

    for (const std::string& type : family.types) {
      const GMap map = load_text("a.inp", fmt::format("{}*ELEMENT, TYPE={}\n{}\n", cube, type, line), false);
      EXPECT_NEAR(mesh::measure(mesh::export_map(map)), family.measure, 1e-15) << type;
      EXPECT_THAT(warnings, testing::Not(Contains(HasSubstr("inverted")))) << type;
    }
  }
}

TEST_F(Abaqus, SetsOverlapAndAreMadeOfOthers) {
  const GMap map = load_text("a.inp", pair + R"(*NSET, NSET=odd, GENERATE
1, 999999999999, 2
*NSET, NSET=more
ODD, 2, 77, nowhere
*nset, nset=Odd
4
*NSET, NSET=of_last, ELSET=last
*ELSET, ELSET=last
3
*ELEMENT, TYPE=MASS
9, 1
)");
  EXPECT_EQ(group_sizes(map, "marker"), (GroupSizes{{"1 odd", 4}, {"2 more", 4}, {"3 of_last", 4}}));
  EXPECT_EQ(group_sizes(map, "tag"), (GroupSizes{{"1 last", 1}, {"2 both", 2}}));
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("2 (77, nowhere)"), HasSubstr("(MASS)")));
}

// The expected nodes are those of the tables of faces in Abaqus's element library.
TEST_F(Abaqus, SurfacesNumberTheSides) {
  const auto sides = [&](const std::string& element, char letter, int count) {
    std::string deck = cube + "*ELEMENT, TYPE=" + element + "\n";
    for (int k = 1; k <= count; ++k) deck += fmt::format("*SURFACE, NAME=side{0}\n1, {1}{0}\n", k, letter);
    return facets_of(load_text("a.inp", deck, false));
  };
  EXPECT_THAT(sides("C3D8\n1,1,2,3,4,5,6,7,8", 'S', 6),
              ElementsAre("1:1234", "2:5678", "3:1256", "4:2367", "5:3478", "6:1458"));
  EXPECT_THAT(sides("C3D6\n1,1,2,3,4,5,6", 'S', 5), ElementsAre("1:123", "2:456", "3:1245", "4:2356", "5:1346"));
  EXPECT_THAT(sides("C3D4\n1,1,2,3,4", 's', 4), ElementsAre("1:123", "2:124", "3:234", "4:134"));
  EXPECT_THAT(sides("CPS3\n1,1,2,3", 'S', 3), ElementsAre("1:12", "2:23", "3:13"));
  EXPECT_THAT(sides("S4R\n1,1,2,3,4", 'E', 4), ElementsAre("1:12", "2:23", "3:34", "4:14"));

  EXPECT_EQ(group_sizes(load_text("a.inp", pair + "*SURFACE, NAME=skin\nboth,\n"), "facet_tag"),
            (GroupSizes{{"1 skin", 6}}));
  const std::string shell = corner + "*ELEMENT, TYPE=S3\n1,1,2,3\n2,2,1,4\n*SURFACE, NAME=top\n2, SPOS\n";
  EXPECT_EQ(group_sizes(load_text("a.inp", shell), "tag"), (GroupSizes{{"1 top", 1}}));
}

TEST_F(Abaqus, InstancesAreMovedAndThenTurned) {
  const GMap map = load_text("a.inp", "*Part, name=Peg\n" + tetrahedron + R"(*Elset, elset=Steel
1,
*End Part
*Part, name=Spare
*End Part
*Assembly, name=Assembly
*Instance, name=A, part=peg
*End Instance
*Instance, name=B, part=Peg
5., 0., 0.
5., 1., 0., 5., 1., 2., 90.
*Nset, nset=Apex
4
*End Instance
*Nset, nset=Feet, instance=A
1, 2
*Nset, nset=Feet
B.1, b.apex
*Elset, elset=_Load_S3, internal, instance=B
1,
*Surface, type=ELEMENT, name=Load
_Load_S3, S3
A.Steel, S1
*End Assembly
)");
  EXPECT_THAT(points_of(map),
              ElementsAre(Vec3{0, 0, 0}, _, _, _, Vec3{6, 1, 0}, Vec3{6, 2, 0}, Vec3{5, 1, 0}, Vec3{6, 1, 1}));
  EXPECT_EQ(group_sizes(map, "tag"), (GroupSizes{{"1 A.Steel", 1}, {"2 B.Steel", 1}, {"3 A", 1}, {"4 B", 1}}));
  EXPECT_EQ(group_sizes(map, "marker"), (GroupSizes{{"1 Apex", 1}, {"2 Feet", 4}}));
  EXPECT_THAT(facets_of(map), ElementsAre("1:123", "1:678"));
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("without an instance, left out: 1 (Spare)")));
}

TEST_F(Abaqus, NodesMayBeInAPartAnInstanceOrALocalSystem) {
  const std::vector<Vec3> plain = points_of(load_text("a.inp", tetrahedron));
  EXPECT_EQ(points_of(load_text("a.inp", "*PART, NAME=P\n" + tetrahedron + "*END PART\n")), plain);
  EXPECT_EQ(points_of(load_text("a.inp", "*PART, NAME=P\n*END PART\n*INSTANCE, NAME=I, PART=P\n" + tetrahedron)),
            plain);

  EXPECT_THAT(points_of(load_text("a.inp", "*SYSTEM\n1, 1, 1, 1, 3, 1\n1, 1, 4\n" + tetrahedron)),
              ElementsAre(Vec3{1, 1, 1}, Vec3{1, 2, 1}, Vec3{1, 1, 2}, Vec3{2, 1, 1}));
  EXPECT_THAT(points_of(load_text("a.inp", "*NODE, SYSTEM=C\n1,2,0\n2,2,90\n3,2,180,1\n*ELEMENT, TYPE=S3\n1,1,2,3")),
              ElementsAre(Vec3{2, 0, 0}, Vec3{0, 2, 0}, Vec3{-2, 0, 1}));
}

TEST_F(Abaqus, IncludesFilesFromItsOwnFolderOnly) {
  std::filesystem::create_directories(folder / "job/mesh");
  folder.write("job/mesh/all.inp", "*NODE\n*INCLUDE, INPUT=nodes.txt\n*ELEMENT, TYPE=C3D4, INPUT=mesh/cells.txt\n");
  folder.write("job/mesh/nodes.txt", corner.substr(6));
  folder.write("job/mesh/cells.txt", "1, 1, 2, 3, 4");
  EXPECT_EQ(points_of(load_text("job/a.inp", "*Include, input=\"mesh\\all.inp\"\n")).size(), 4);
  EXPECT_THAT(mesh_sources(folder / "job/a.inp"),
              ElementsAre(folder / "job/a.inp", folder / "job/mesh/all.inp", folder / "job/mesh/nodes.txt",
                          folder / "job/mesh/cells.txt"));
  folder.write("job/mesh/cells.txt", "\n1, 1, 2, 3, 9");
  EXPECT_THAT([&] { load(folder / "job/a.inp"); },
              testing::ThrowsMessage<InputError>(HasSubstr("cells.txt, line 2: node 9 is used")));

  const std::string outside = folder.write("outside.inp", tetrahedron);
  std::filesystem::create_symlink(outside, folder / "job/link.inp");
  for (const std::string& name : {outside, std::string("../outside.inp"), std::string("link.inp")})
    expect_refusal("job/a.inp", "*INCLUDE, INPUT=" + name, "must be in the deck's folder");
  expect_refusal("job/a.inp", "*INCLUDE, INPUT=mesh", "a.inp, line 1: cannot include 'mesh': there is no such file");
  expect_refusal("job/a.inp", "*INCLUDE, INPUT=a.inp", "more than 16 deep");
}

TEST_F(Abaqus, BrokenDecksAreRefusedWithPlaceAndCause) {
  expect_refusal("a.inp", corner + "*ELEMENT, TYPE=C3D4\n1, 1, 2, 3\n2, 1, 2, 3, 4\n", "line 7: element 1 has 3 nodes");
  expect_refusal("a.inp", corner + "*ELEMENT\n", "line 6: *ELEMENT needs the parameter 'type'");
  expect_refusal("a.inp", tetrahedron + "*NODE\n2, 5, 5, 5\n", "line 9: node 2 is given twice");
  expect_refusal("a.inp", "*NODE\n1, 0, nan\n", "line 2: a coordinate is nan");
  expect_refusal("a.inp", tetrahedron + "*ELGEN\n1, 5\n", "line 8: *ELGEN is not read");
  expect_refusal("a.inp", corner + "*ELEMENT, TYPE=U1\n1, 1, 2\n", "not read: 1 (U1)");
  expect_refusal("a.inp", "*INSTANCE, NAME=A, PART=P\n", "line 1: part 'P' is not given");
  expect_refusal("a.inp", "4 1 0 0 0\n1 0 0 0\n", "no *ELEMENT");

  std::string doubling = tetrahedron + "*NSET, NSET=A\n1\n";
  for (int k = 0; k < 60; ++k) doubling += "*NSET, NSET=A\nA\n";
  expect_refusal("a.inp", doubling, "past the limit");
}

TEST_F(Abaqus, MeshioReadsWhatIsWrittenAndWritesWhatIsRead) {
  mesh::CellList mesh = house();
  mesh.points[0] = {-1.2345678901234567e-17, 1.0 / 3000, 1e-300};
  mesh.point_data.clear();
  const GMap mixed = mesh::build_map(mesh);
  EXPECT_TRUE(isomorphic(load(save(mixed, "house.inp")), mixed, 0.0));
  EXPECT_THAT(test::read_file(folder / "house.inp"), HasSubstr("1, -0.000000000000000012345678901234567, "));
  const GMap boxes = load(sample("boxes_41.msh"));
  save(boxes, "boxes.inp");

  EXPECT_EQ(meshio(R"(
print([c.type for c in meshio.read('house.inp').cells])
m = meshio.read('boxes.inp')
print({k: len(v[0]) for k, v in m.cell_sets.items()}, {k: len(v) for k, v in m.point_sets.items()})
m.write('again.inp'))"),
            "['hexahedron', 'wedge', 'tetra']{'soft': 24, 'all_of_it': 48} {'rim': 3, 'tip': 1}");
  const GMap again = load(folder / "again.inp");
  EXPECT_EQ(points_of(again), points_of(boxes));
  EXPECT_EQ(group_sizes(again, "tag"), (GroupSizes{{"1 soft", 24}, {"2 all_of_it", 48}}));
}

TEST_F(Abaqus, SaysIfItCannotKeepTheOrderOfAnItemsGroups) {
  mesh::CellList mesh = house();
  mesh.point_data.clear();
  mesh.cell_data.push_back({"extra_tag_1", ValueType::Int, {2, 1, 0, 0}});
  const std::string path = save(mesh::build_map(mesh), "a.inp");
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("first group may change")));
  EXPECT_EQ(group_sizes(load(path), "tag"), (GroupSizes{{"1", 2}, {"2", 2}, {"3", 1}, {"4", 1}}));
}

}  // namespace
}  // namespace cleave::io
