#include "meshing/flaws.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <numeric>

namespace cleave::meshing {
namespace {

Surface corner_tetrahedron(const Vec3& at, double size) {
  Surface surface{{at, at + Vec3{size, 0, 0}, at + Vec3{0, size, 0}, at + Vec3{0, 0, size}}};
  for (const mesh::Triangle& triangle : {mesh::Triangle{0, 2, 1}, {0, 1, 3}, {1, 2, 3}, {2, 0, 3}})
    surface.add(triangle);
  return surface;
}

/// As if the file had ten other points first.
std::string numbered_flaw(const Surface& surface) {
  std::vector<std::uint32_t> numbers(surface.points.size());
  std::iota(numbers.begin(), numbers.end(), 10);
  return find_flaw(surface, [&] { return numbers; }).value_or("");
}

TEST(Flaws, OfEdgesAreCountedAndPlaced) {
  Surface surface = corner_tetrahedron({}, 1);
  EXPECT_EQ(numbered_flaw(surface), "");

  std::swap(surface.triangles[3][0], surface.triangles[3][1]);
  EXPECT_THAT(numbered_flaw(surface), testing::HasSubstr("3 edges between faces that are wound against each other"));

  surface = mesh::select(surface, std::array{0U, 1U, 2U});
  EXPECT_EQ(numbered_flaw(surface), "is open (3 border edges, such as edge 11-12 from [0, 0, 0] to [0, 1, 0])");
  EXPECT_THAT(find_flaw(surface).value_or(""), testing::HasSubstr("3 border edges, such as the edge from ["));
}

TEST(Flaws, OfTouchingPartsAreCountedAndPlaced) {
  Surface pair = corner_tetrahedron({}, 1);
  mesh::append(pair, corner_tetrahedron({}, -1));
  for (mesh::Triangle& triangle : pair.triangles) std::ranges::replace(triangle, 4U, 0U);
  EXPECT_EQ(numbered_flaw(pair), "is not a manifold (1 pinched vertex, such as vertex 11 at [0, 0, 0])");

  for (mesh::Triangle& triangle : pair.triangles) std::ranges::replace(triangle, 7U, 3U);
  EXPECT_EQ(numbered_flaw(pair),
            "is not a manifold (1 edge of more than two faces, such as edge 11-14 from [0, 0, 0] to [0, 0, 1])");
}

TEST(Flaws, OfCrossingAndFlatPartsAreCountedAndPlaced) {
  // The tip of the small one comes up through the base of the large one.
  Surface crossing = corner_tetrahedron({}, 8);
  mesh::append(crossing, corner_tetrahedron({1, 1, -1}, 2));
  EXPECT_THAT(numbered_flaw(crossing),
              testing::MatchesRegex(
                  R"(crosses itself \(4 triangles cross others, such as triangle 11-13-12 at \[[12], [12], 0\]\))"));

  Surface flat = corner_tetrahedron({}, 1);
  mesh::append(flat, {{{5, 0, 0}, {6, 0, 0}, {5, 1, 0}}, {{0, 1, 2}, {0, 2, 1}}, {0, 0}});
  EXPECT_EQ(numbered_flaw(flat), "has 1 part that encloses nothing (such as that of vertex 15 at [5, 0, 0])");
}

}  // namespace
}  // namespace cleave::meshing
