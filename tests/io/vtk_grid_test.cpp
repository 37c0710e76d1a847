#include <fmt/format.h>

#include "io/vtk_reading.h"
#include "support/measures.h"

namespace cleave::io {
namespace {

using test::counts;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

using VtkGrid = VtkReading;

TEST_F(VtkGrid, OfTwoCellsNeedsNoData) {
  const GMap map = read(sample("vtk_structured.vtk"));
  EXPECT_THAT(counts(map), ElementsAre(12, 20, 11, 2, 1, 10));
  EXPECT_DOUBLE_EQ(mesh::measure(mesh::export_map(map)), 2);
}

// VTK itself wrote these, with its own idea of where each point and cell is. Half are left-handed.
TEST_F(VtkGrid, LiesWhereVtkHasIt) {
  for (const char* name : {"image.vtk", "image_extent.vtk", "rectilinear.vtk", "curvilinear.vtk", "lz4.vti", "zlib.vtr",
                           "lzma.vts", "lz4.vtu"}) {
    SCOPED_TRACE(name);
    const GMap map = read(sample(std::string("box_") + name));
    EXPECT_THAT(notes, IsEmpty());
    EXPECT_THAT(counts(map), ElementsAre(36, 75, 52, 12, 1, 32));

    const mesh::CellList box = mesh::export_map(map);
    EXPECT_NEAR(mesh::measure(box), 36, 1e-12);
    std::vector<double> places;
    for (const Vec3& point : box.points) places.insert(places.end(), point.begin(), point.end());
    EXPECT_EQ(values_of(box.point_data, "place"), places);

    std::vector<double> centres;
    for (std::size_t cell = 0; cell < box.size(); ++cell) {
      const Vec3 centre = mesh::mean_point(box.points, box.corners(cell));
      centres.insert(centres.end(), centre.begin(), centre.end());
    }
    EXPECT_EQ(values_of(box.cell_data, "centre"), centres);
  }
}

TEST_F(VtkGrid, IsTheRightWayOutForEverySignOfSpacing) {
  for (unsigned signs = 0; signs < 8; ++signs) {
    const auto step = [&](unsigned axis) { return (signs >> axis & 1U) != 0 ? -2 : 2; };
    const std::string spacing = fmt::format("ASPECT_RATIO {} {} {}", step(0), step(1), step(2));
    EXPECT_DOUBLE_EQ(mesh::measure(cells_of(legacy("STRUCTURED_POINTS " + spacing + " DIMENSIONS 2 3 2"))), 16);
  }
}

TEST_F(VtkGrid, IsFlatInAnyPlane) {
  for (const auto& [dimensions, area] : {std::pair{"3 2 1", 2 * 2 * 3}, {"3 1 2", 2 * 2 * 5}, {"1 3 2", 2 * 3 * 5}}) {
    const mesh::CellList flat = cells_of(legacy(fmt::format(
        "STRUCTURED_POINTS DIMENSIONS {} SPACING 2 3 5 CELL_DATA 2 SCALARS tag int\nLOOKUP_TABLE default\n7 8",
        dimensions)));
    EXPECT_THAT(flat.shapes, ElementsAre(mesh::Shape::Polygon, mesh::Shape::Polygon));
    EXPECT_DOUBLE_EQ(mesh::measure(flat), area);
    EXPECT_THAT(values_of(flat.cell_data, "tag"), ElementsAre(7, 8));
  }

  const std::string no_z = "RECTILINEAR_GRID DIMENSIONS 2 2 1 X_COORDINATES 2 float 0 2 Y_COORDINATES 2 int 1 4";
  EXPECT_DOUBLE_EQ(mesh::measure(cells_of(legacy(no_z))), 6);
}

TEST_F(VtkGrid, LeavesOutWhatIsBlanked) {
  // Each hides the last of three squares. A flag of 16 marks an exterior cell, and one of 1 a shared point.
  const std::string row =
      "STRUCTURED_GRID DIMENSIONS 4 2 1 POINTS 8 float 0 0 0 1 0 0 2 0 0 9 0 0 0 1 0 1 1 0 2 1 0 9 1 0\n";
  for (const char* hiding : {"BLANKING 8 unsigned_char 1 1 1 0 1 1 1 1",
                             "POINT_DATA 8 FIELD f 1 vtkGhostType 1 8 unsigned_char 1 0 0 0 0 0 0 2",
                             "CELL_DATA 3 FIELD f 1 vtkGhostType 1 3 unsigned_char 16 0 32",
                             "CELL_DATA 3 FIELD f 1 vtkGhostType 1 3 unsigned_char 0 0 1",
                             "CELL_DATA 3 FIELD f 1 vtkGhostLevels 1 3 unsigned_char 0 0 2"}) {
    EXPECT_DOUBLE_EQ(mesh::measure(cells_of(legacy(row + hiding))), 2) << hiding;
    EXPECT_THAT(notes, ElementsAre(HasSubstr("blanked or ghost cells, left out: 1")));
  }
}

TEST_F(VtkGrid, InPiecesIsTheWholeGrid) {
  // The point data is each point's number in the whole, but wrong where only a ghost cell has the point.
  const auto piece = [](const char* extent, const char* numbers, const char* tags, const char* ghosts) {
    return fmt::format("<Piece Extent='{}'><PointData>{}</PointData><CellData>{}{}</CellData></Piece>", extent,
                       array("n", numbers), array("tag", tags), array("vtkGhostType", ghosts, "UInt8"));
  };
  const std::string left = piece("0 1 0 1 0 0", "0 1 4 5", "1", "0");
  const std::string right = piece("1 3 0 1 0 0", "1 2 3 5 6 7", "2 3", "0 0");
  const std::string with_ghost = piece("0 2 0 1 0 0", "0 1 -1 4 5 -1", "1 -1", "0 1");
  const std::string overlapping = piece("0 2 0 1 0 0", "0 1 2 4 5 6", "1 2", "0 0");
  const std::string empty = "<Piece Extent='0 -1 0 -1 0 -1'/>";

  for (const std::string& first : {left + empty, with_ghost, overlapping}) {
    const GMap map = read(xml("ImageData", "WholeExtent='0 3 0 1 0 0'", first + right));
    EXPECT_THAT(counts(map), ElementsAre(8, 10, 3, 0, 1, 8));
    const mesh::CellList whole = mesh::export_map(map, {.in_file_order = true});
    EXPECT_THAT(values_of(whole.point_data, "n"), ElementsAre(0, 1, 2, 3, 4, 5, 6, 7));
    EXPECT_THAT(values_of(whole.cell_data, "tag"), ElementsAre(1, 2, 3));
  }
}

TEST_F(VtkGrid, CannotAskForMuch) {
  for (const char* dimensions : {"200 200 200", "5000 5000 1", "2147483647 2147483647 2147483647", "4294967298 2 2"}) {
    expect_refusal(legacy(std::string("STRUCTURED_POINTS DIMENSIONS ") + dimensions), "limit");
  }
  expect_refusal(legacy("STRUCTURED_POINTS DIMENSIONS 2000000000 1 1"), "has no faces or volumes");

  const std::string piece = "<Piece Extent='0 52 0 52 0 52'/>";  // one is within the limit
  expect_refusal(xml("ImageData", "", piece + piece), "limit");
}

TEST_F(VtkGrid, ThatIsBrokenIsRefusedWithTheCause) {
  expect_refusal(legacy("STRUCTURED_POINTS ORIGIN 0 0 0"), "no DIMENSIONS");
  expect_refusal(legacy("STRUCTURED_POINTS DIMENSIONS 2 2 -2"), "has no faces or volumes");
  expect_refusal(legacy("STRUCTURED_POINTS DIMENSIONS 2 2 2 SPACING 1 nan 1"), "a coordinate is nan");
  expect_refusal(legacy("STRUCTURED_GRID DIMENSIONS 2 2 1 POINTS 1 float 0 0 0"),
                 "calls for 4 points, but there are 1");
  expect_refusal(legacy("RECTILINEAR_GRID DIMENSIONS 3 2 1 X_COORDINATES 2 float 0 1"), "3 points along x, but 2");
  expect_refusal(xml("ImageData", "Spacing='1,5 1 1'", "<Piece Extent='0 1 0 1 0 1'/>"), "Spacing");
  expect_refusal(xml("PImageData", "", "<Piece Source='b.vti'/>"), "only lists other files");
}

}  // namespace
}  // namespace cleave::io
