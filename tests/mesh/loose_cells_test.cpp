#include "mesh/loose_cells.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <map>

#include "mesh/build_map.h"
#include "mesh/conversion.h"
#include "mesh/export_map.h"
#include "mesh/weld.h"
#include "support/shapes.h"
#include "support/solids.h"

namespace cleave::mesh {
namespace {

using testing::HasSubstr;

std::string loose_warning(const CellList& mesh) { return find_loose_cells(build_map(mesh)).value_or(""); }

/// Cells share a point only if `part_of` gives them one number there.
CellList parted(const CellList& whole, const std::function<std::size_t(std::size_t cell, const Vec3& point)>& part_of) {
  CellList mesh;
  std::map<std::pair<std::size_t, std::uint32_t>, std::uint32_t> numbers;
  for (std::size_t cell = 0; cell < whole.size(); ++cell) {
    std::vector<std::uint32_t> corners;
    for (const std::uint32_t point : whole.corners(cell)) {
      const auto [entry, is_new] = numbers.try_emplace({part_of(cell, whole.points[point]), point}, mesh.points.size());
      if (is_new) mesh.points.push_back(whole.points[point]);
      corners.push_back(entry->second);
    }
    mesh.add(whole.shapes[cell], corners);
  }
  return mesh;
}

CellList soup_of(const CellList& whole) {
  return parted(whole, [](std::size_t cell, const Vec3& /*point*/) { return cell; });
}

/// Cut along the plane x = 0.5, where y is below `end`.
CellList slit(const CellList& whole, double end) {
  return parted(whole, [&](std::size_t cell, const Vec3& point) {
    return point[0] == 0.5 && point[1] < end && mean_point(whole.points, whole.corners(cell))[0] > 0.5;
  });
}

TEST(LooseCells, AreCountedAndWeldingEndsTheWarning) {
  CellList soup = soup_of(to_cells(test::box_surface({}, {1, 1, 1})));
  EXPECT_THAT(loose_warning(soup), testing::AllOf(HasSubstr("36 vertices lie at 8 places"), HasSubstr("--weld")));
  weld_in_place(soup, 0);
  EXPECT_EQ(loose_warning(soup), "");

  const CellList block = export_map(test::to_map(test::tetrahedron_block(1)));
  EXPECT_THAT(loose_warning(soup_of(block)), HasSubstr("volumes are not joined where they meet: 24 vertices lie at 8"));
}

TEST(LooseCells, AreFoundInPartOfAMeshAndAlongSeams) {
  const CellList box = to_cells(test::box_surface({}, {1, 1, 1}, 4));
  for (const std::size_t joined : {20, 191}) {
    const auto part_of = [&](std::size_t cell, const Vec3& /*point*/) { return cell < joined ? 0 : cell; };
    EXPECT_THAT(loose_warning(parted(box, part_of)), HasSubstr("--weld"));
  }
  EXPECT_THAT(loose_warning(slit(box, 2)), HasSubstr("32 vertices lie at 16 places"));
  EXPECT_THAT(loose_warning(slit(box, 0.6)), HasSubstr("--weld"));
  EXPECT_THAT(loose_warning(slit(export_map(test::to_map(test::hexahedron_block(4))), 2)),
              HasSubstr("50 vertices lie at 25 places"));
}

TEST(LooseCells, AreNotBodiesThatTouchNorCracksNorFins) {
  Surface boxes = test::box_surface({}, {1, 1, 1});
  append(boxes, test::box_surface({1, 0, 0}, {2, 1, 1}));
  EXPECT_EQ(loose_warning(to_cells(boxes)), "");

  const CellList block = export_map(test::to_map(test::hexahedron_block(4)));
  EXPECT_EQ(loose_warning(slit(block, 0.6)), "");
  EXPECT_EQ(loose_warning(slit(export_map(test::to_map(test::quad_grid(4))), 0.6)), "");

  CellList halves = slit(block, 2);
  Field& tag = halves.cell_data.emplace_back(Field{"tag", ValueType::Int});
  for (std::size_t cell = 0; cell < halves.size(); ++cell)
    tag.values.push_back(mean_point(halves.points, halves.corners(cell))[0] > 0.5 ? 1 : 2);
  EXPECT_EQ(loose_warning(halves), "");

  // The loader cuts the fins apart. The last triangle touches one at a point.
  CellList fins{.points = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {0, -1, 0}, {0, -1, 0}, {0, -2, 0}, {1, -2, 0}}};
  for (const std::uint32_t tip : {2, 3, 4}) fins.add(Shape::Polygon, {0, 1, tip});
  fins.add(Shape::Polygon, {5, 6, 7});
  EXPECT_EQ(loose_warning(fins), "");
}

}  // namespace
}  // namespace cleave::mesh
