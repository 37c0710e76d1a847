#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "io/vtk_reading.h"
#include "mesh/appearance.h"
#include "support/measures.h"

namespace cleave::io {
namespace {

using test::counts;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::UnorderedElementsAre;

class VtkDialect : public VtkReading {
 protected:
  static std::string piece(const std::string& points, const std::string& cell_points, int type,
                           const std::string& data = "") {
    const auto words = [](const std::string& text) { return std::ranges::count(text, ' ') + 1; };
    return fmt::format(
        "<Piece NumberOfPoints='{}' NumberOfCells='1'><Points>{}</Points><Cells>{}{}{}</Cells>{}</Piece>",
        words(points) / 3, array("p", points, "Float32", 3), array("connectivity", cell_points),
        array("offsets", std::to_string(words(cell_points))), array("types", std::to_string(type)), data);
  }
  static std::string grid(const std::string& pieces) { return xml("UnstructuredGrid", "", pieces); }

  /// Two tetrahedra as polyhedra, with an ordinary one between them in the list.
  static std::string polyhedra(const std::string& faces, const std::string& ends) {
    return grid("<Piece NumberOfPoints='6' NumberOfCells='3'><Points>" +
                array("p", "0 0 0 1 0 0 0 1 0 0 0 1 0 0 -1 1 1 1", "Float32", 3) + "</Points><Cells>" +
                array("connectivity", "0 1 2 3 1 2 3 5 0 1 2 4") + array("offsets", "4 8 12") +
                array("types", "42 10 42") + array("face_connectivity", "0 2 1 0 1 3 1 2 3 2 0 3 1 0 4 2 1 4 0 2 4") +
                array("face_offsets", "3 6 9 12 15 18 21") + array("polyhedron_to_faces", faces) +
                array("polyhedron_offsets", ends) + "</Cells></Piece>");
  }

  const std::string tetrahedron =
      legacy("UNSTRUCTURED_GRID\nPOINTS 4 float\n0 0 0 1 0 0 0 1 0 0 0 1\nCELLS 1 5\n4 0 1 2 3\nCELL_TYPES 1\n10\n");
  const std::string triangle = legacy("POLYDATA\nPOINTS 3 float\n0 0 0 1 0 0 0 1 0\nPOLYGONS 1 4\n3 0 1 2\n");
  const std::string corner = "0 0 0 1 0 0 0 1 0";
};

TEST_F(VtkDialect, EachSampleIsOneTetrahedron) {
  for (const char* name :
       {"vtu_compressor.vtu", "collapsed_hex.vtk", "blank_component_name.vtk", "polyhedra_vtk94.vtu"}) {
    const mesh::CellList mesh = cells_of(sample(name));
    EXPECT_THAT(mesh.shapes, ElementsAre(mesh::Shape::Tetrahedron)) << name;
    EXPECT_DOUBLE_EQ(mesh::measure(mesh), 1.0 / 6) << name;
  }
}

TEST_F(VtkDialect, DamagedBlocksAreRefused) {
  std::string lzma = sample("vtu_compressor.vtu");
  expect_refusal(lzma.replace(lzma.find("AABuFTfE"), 4, "BBBB"), "a compressed block is damaged");

  std::string other = sample("box_lz4.vti");
  expect_refusal(other.replace(other.find("LZ4"), 3, "ZLib"), "a compressed block is damaged");
  expect_refusal(other.replace(other.find("ZLib"), 4, "Zstd"), "found 'vtkZstdDataCompressor'");
}

TEST_F(VtkDialect, PolyhedraShareFaces) {
  // The common face is wound for the first polyhedron, and may come anywhere in the list of the second.
  read(polyhedra("0 1 2 3 4 5 0 6", "4 4 8"));
  const GMap map = read(polyhedra("0 1 2 3 0 4 5 6", "4 4 8"));
  EXPECT_THAT(counts(map), ElementsAre(6, 12, 10, 3, 1, 8));
  EXPECT_DOUBLE_EQ(mesh::measure(mesh::export_map(map)), 2.0 / 3);

  expect_refusal(polyhedra("0 1 2 3 0 4 5 7", "4 4 8"), "face 7 is out of range");
  expect_refusal(polyhedra("0 1 2 3 0 4 5 6", "4 4 9"), "the offset 9");
  expect_refusal(polyhedra(fmt::format("{}", fmt::join(std::vector(40, 0), " ")), "20 20 40"), "too many polyhedra");
}

TEST_F(VtkDialect, AnyComponentMayLackAName) {
  for (unsigned named = 0; named < 8; ++named) {
    for (const char* information :
         {"", "INFORMATION 2\nNAME A LOCATION b\nDATA 1\n\nNAME C LOCATION d\nDATA 2 0 1\n"}) {
      std::string file = tetrahedron + "CELL_DATA 1\nFIELD f 2\nv 3 1 float\n1 2 3\nMETADATA\nCOMPONENT_NAMES\n";
      for (unsigned k = 0; k < 3; ++k) file += (named >> k & 1U) != 0 ? "a%20b\n" : "\n";
      file += std::string(information) + "\ninformation 1 1 int\n7\n";
      EXPECT_THAT(values_of(cells_of(file).cell_data, "information"), ElementsAre(7)) << file;
    }
  }
}

TEST_F(VtkDialect, WhatIsDroppedIsNoted) {
  const mesh::CellList mesh =
      cells_of(tetrahedron +
               "FIELD f 1\nTIME 1 1 double\n0.5\nCELL_DATA 1\nPEDIGREE_IDS id string\nx%20y\n"
               "FIELD f 2\nany 1 1 variant\n13 text\nheat 1 1 float\n4\nLOOKUP_TABLE jet 1\n1 0 0 1\n");
  EXPECT_THAT(values_of(mesh.cell_data, "heat"), ElementsAre(4));
  EXPECT_THAT(notes,
              UnorderedElementsAre(HasSubstr("left out: 1, such as 'TIME'"), HasSubstr("left out: 2, such as 'id'"),
                                   HasSubstr("lookup tables, left out: 1, such as 'jet'")));

  const std::string strings = "<CellData><Array type='String' Name='part' format='ascii'>97 0</Array></CellData>";
  read(grid("<FieldData>" + array("TimeValue", "1", "Float64") + "</FieldData>" + piece(corner, "0 1 2", 5, strings)));
  EXPECT_THAT(notes, UnorderedElementsAre(HasSubstr("'TimeValue'"), HasSubstr("'part'")));

  read(grid(piece(corner + " 0.5 0 0 0.5 0.5 0 0 0.5 0", "0 1 2 3 4 5", 22)));
  EXPECT_THAT(notes, ElementsAre(HasSubstr("higher order")));
}

TEST_F(VtkDialect, CellsOfUnknownTypesAreLeftOut) {
  const std::string points = legacy("UNSTRUCTURED_GRID POINTS 4 float 0 0 0 1 0 0 0 1 0 0 0 1 ");
  const mesh::CellList mesh =
      cells_of(points + "CELLS 2 9 4 0 1 2 3 3 0 1 2 CELL_TYPES 2 41 5 CELL_DATA 2 FIELD f 1 tag 1 2 int 7 8");
  EXPECT_THAT(values_of(mesh.cell_data, "tag"), ElementsAre(8));
  EXPECT_THAT(notes, ElementsAre(HasSubstr("unknown types, left out: 1, such as cell 1, of type 41")));

  expect_refusal(points + "CELLS 1 5 4 0 1 2 3 CELL_TYPES 1 41", "cell type 41 is not known");
}

TEST_F(VtkDialect, MarkedArraysAreTheAppearanceAndKeepTheirFields) {
  const mesh::CellList mesh =
      cells_of(triangle +
               "POINT_DATA 3\nTEXTURE_COORDINATES UVMap 2 float\n0 0 0.5 0 0 0.25\n"
               "NORMALS n float\n0 0 1 0 0 1 0 1 0\nCELL_DATA 1\nCOLOR_SCALARS paint 3\n1 0.5 0\n");
  EXPECT_THAT(values_of(mesh.point_data, "UVMap_1"), ElementsAre(0, 0, 0.25));
  EXPECT_THAT(mesh::find_texture_coordinates(mesh).value().values, ElementsAre(0, 0, 0.5, 0, 0, 0.25));
  EXPECT_THAT(mesh::find_normals(mesh).value().values, ElementsAre(0, 0, 1, 0, 0, 1, 0, 1, 0));
  EXPECT_THAT(mesh::find_colours(mesh).value().values, ElementsAre(1, 0.5, 0, 1, 0.5, 0, 1, 0.5, 0));

  const std::string bytes = "<PointData Scalars='c'>" + array("c", "255 0 0 0 51 0 0 0 0", "UInt8", 3) + "</PointData>";
  EXPECT_THAT(mesh::find_colours(cells_of(grid(piece(corner, "0 1 2", 5, bytes)))).value().values,
              ElementsAre(1, 0, 0, 0, 0.2, 0, 0, 0, 0));
}

TEST_F(VtkDialect, PiecesAreJoinedAlongFacets) {
  EXPECT_THAT(counts(read(sample("touching_pieces.vtu"))), ElementsAre(5, 9, 7, 2, 1, 6));
  EXPECT_THAT(notes, IsEmpty());

  // Four triangles around a point, of which the first two have only that point in common. The last has sin 2 pi.
  const std::string fan = piece(corner, "0 1 2", 5) + piece("0 0 0 -1 0 0 0 -1 0", "0 1 2", 5) +
                          piece("0 0 0 0 1 0 -1 0 0", "0 1 2", 5) + piece("0 0 0 0 -1 0 1 -2.4e-16 0", "0 1 2", 5);
  EXPECT_THAT(counts(read(grid(fan))), ElementsAre(5, 8, 4, 0, 1, 4));
  EXPECT_THAT(notes, IsEmpty());
}

TEST_F(VtkDialect, PiecesThatOnlyTouchStayApartWithANote) {
  // At a point; wound the other way; the same again; and apart by rounding.
  for (const char* other :
       {"0 0 0 -1 0 0 0 -1 0", "0 0 0 1 0 0 0 -1 0", "0 0 0 1 0 0 0 1 0", "0 0 1e-7 0 -1 0 1 0 1e-7"}) {
    EXPECT_THAT(counts(read(grid(piece(corner, "0 1 2", 5) + piece(other, "0 1 2", 5)))),
                ElementsAre(6, 6, 2, 0, 2, 6));
    EXPECT_THAT(notes, ElementsAre(HasSubstr("--weld"))) << other;
  }
}

TEST_F(VtkDialect, PiecesSayWhatTheyDisagreeOn) {
  const std::string below = "0 0 0 0 -1 0 1 0 0";
  const std::string ghost = "<CellData>" + array("vtkGhostType", "1", "UInt8") + "</CellData>";
  const mesh::CellList mesh = cells_of(
      grid(piece(corner, "0 1 2", 5, "<PointData>" + array("a", "1 2 3") + array("b", "0 0 0") + "</PointData>") +
           piece(below, "0 1 2", 5, ghost) +
           piece(below, "0 1 2", 5, "<PointData>" + array("a", "1 4 5") + "</PointData>")));
  EXPECT_THAT(values_of(mesh.point_data, "a"), ElementsAre(1, 2, 3, 4));
  EXPECT_THAT(notes,
              UnorderedElementsAre(HasSubstr("ghost cells, left out: 1"), HasSubstr("lack, left out: 1, such as 'b'"),
                                   HasSubstr("values there: 1, such as 'a'")));
}

// A table of the ways in which LS-DYNA, ANSYS, Abaqus and others collapse a cell.
TEST_F(VtkDialect, CollapsedCellsAreTheSimplerShape) {
  struct Solid {
    mesh::Shape shape;
    std::string points;
    double volume;
    std::vector<std::string> spellings;  // of 8, 6 or 5 corners: VTK's hexahedron, wedge or pyramid
  };
  const std::vector<Solid> solids{{mesh::Shape::Tetrahedron,
                                   "4 float 0 0 0 1 0 0 0 1 0 0 0 1",
                                   1.0 / 6,
                                   {"01233333", "02133333", "01223333", "01203333", "00123333", "00002131", "021333",
                                    "012233", "01223", "01233", "01230"}},
                                  {mesh::Shape::Pyramid,
                                   "5 float 0 0 0 1 0 0 1 1 0 0 1 0 0.5 0.5 1",
                                   1.0 / 3,
                                   {"01234444", "44440321", "012344", "032144"}},
                                  {mesh::Shape::Wedge,
                                   "6 float 0 0 0 1 0 0 0 1 0 0 0 1 1 0 1 0 1 1",
                                   0.5,
                                   {"01223455", "01203453", "10342255", "01234555", "02135444"}}};

  for (const Solid& solid : solids) {
    for (const std::string& corners : solid.spellings) {
      SCOPED_TRACE(corners);
      const int type = std::map<std::size_t, int>{{8, 12}, {6, 13}, {5, 14}}.at(corners.size());
      const mesh::CellList mesh =
          cells_of(legacy(fmt::format("UNSTRUCTURED_GRID POINTS {} CELLS 1 {} {} {} CELL_TYPES 1 {}", solid.points,
                                      corners.size() + 1, corners.size(), fmt::join(corners, " "), type)));
      EXPECT_THAT(mesh.shapes, ElementsAre(solid.shape));
      EXPECT_NEAR(mesh::measure(mesh), solid.volume, 1e-15);
    }
  }

  // A brick of no thickness is no tetrahedron, even if its face is warped.
  expect_refusal(
      legacy("UNSTRUCTURED_GRID POINTS 4 float 0 0 0 1 0 0 1 1 1 0 1 0 CELLS 1 9 8 0 1 2 3 0 1 2 3 CELL_TYPES 1 12"),
      "no faces or volumes");
}

TEST_F(VtkDialect, CollapsedCellsOfAnyFormatAreSewnAndTagged) {
  const std::string file =
      "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n5\n1 0 0 0\n2 1 0 0\n3 0 1 0\n4 0 0 1\n5 0 0 -1\n$EndNodes\n"
      "$Elements\n3\n1 3 2 7 1 1 2 4 4\n2 5 2 1 1 1 2 3 4 4 4 4 4\n3 5 2 2 2 1 3 2 5 5 5 5 5\n$EndElements\n";
  const GMap map = read_mesh(folder.write("a.msh", file), {.warn = {}});
  EXPECT_THAT(counts(map), ElementsAre(5, 9, 7, 2, 1, 6));

  const mesh::CellList mesh = mesh::export_map(map);
  EXPECT_THAT(values_of(mesh.cell_data, "tag"), ElementsAre(1, 2));
  EXPECT_THAT(mesh.facets, ElementsAre(testing::Field(&mesh::TaggedFacet::tag, 7)));
}

}  // namespace
}  // namespace cleave::io
