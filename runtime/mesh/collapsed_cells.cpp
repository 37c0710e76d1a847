#include "mesh/collapsed_cells.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "math/vector.h"

namespace cleave::mesh {
namespace {

struct SimplerCell {
  Shape shape;
  std::vector<std::uint32_t> corners;
};

bool is_collapsed(const CellList& mesh, std::size_t cell) {
  const Shape shape = mesh.shapes[cell];
  if (shape != Shape::Hexahedron && shape != Shape::Wedge && shape != Shape::Pyramid) return false;

  const CornerList corners = mesh.corners(cell);
  for (std::size_t k = 1; k < corners.size(); ++k) {
    for (std::size_t earlier = 0; earlier < k; ++earlier) {
      if (corners[earlier] == corners[k]) return true;
    }
  }
  return false;
}

/// A point that is repeated in a row counts once.
std::vector<std::uint32_t> without_collapsed_edges(CornerList ring) {
  std::vector<std::uint32_t> corners;
  for (std::size_t k = 0; k < ring.size(); ++k) {
    if (ring[k] != ring[(k + 1) % ring.size()]) corners.push_back(ring[k]);
  }
  return corners;
}

/// The volume of the box on the edges from a to b, c and d, over the product of their lengths: from -1 to 1.
double corner_sine(const CellList& mesh, std::uint32_t a, std::uint32_t b, std::uint32_t c, std::uint32_t d) {
  const auto towards = [&](std::uint32_t point) { return normalized(mesh.points[point] - mesh.points[a]); };
  return dot(cross(towards(b), towards(c)), towards(d));
}

constexpr double flat_corner = 1e-9;  // a corner_sine below this is rounding

/// 1 if the cell's base turns the right way at every corner, -1 if it turns the wrong way at every one, and else 0.
/// `above(k)` is the point that an edge joins to corner k of the base.
template <class Above>
int base_orientation(const CellList& mesh, CornerList base, const Above& above) {
  std::size_t right = 0;
  std::size_t wrong = 0;
  for (std::size_t k = 0; k < base.size(); ++k) {
    const std::uint32_t before = base[(k + base.size() - 1) % base.size()];
    const double sine = corner_sine(mesh, base[k], base[(k + 1) % base.size()], before, above(k));
    if (sine > flat_corner) ++right;
    if (sine < -flat_corner) ++wrong;
  }
  return static_cast<int>(right == base.size()) - static_cast<int>(wrong == base.size());
}

std::optional<SimplerCell> as_tetrahedron(const CellList& mesh, std::size_t cell, std::vector<std::uint32_t> points) {
  std::size_t triangles = 0;
  std::size_t quads = 0;
  mesh.for_each_face(cell, [&](CornerList face) {
    const std::size_t sides = without_collapsed_edges(face).size();
    if (sides == 3) ++triangles;
    if (sides == 4) ++quads;
  });

  // Four triangles are a tetrahedron already. With none, it is a quad of no thickness.
  if ((triangles == 4 && quads == 0) || triangles == 0) return std::nullopt;

  const double sine = corner_sine(mesh, points[0], points[1], points[2], points[3]);
  if (std::abs(sine) <= flat_corner) return std::nullopt;
  if (sine < 0) std::swap(points[1], points[2]);
  return SimplerCell{Shape::Tetrahedron, std::move(points)};
}

/// A wedge whose top has lost an edge has the same pattern of points, but no four of them lie nearly in a plane.
std::optional<SimplerCell> as_pyramid(const CellList& mesh, std::vector<std::uint32_t> points) {
  constexpr double most_warp = 0.2;  // the corner_sine of the base's four points; by judgement
  if (std::abs(corner_sine(mesh, points[0], points[1], points[2], points[3])) > most_warp) return std::nullopt;

  // A reader has swapped two points if its format's wedge is the mirror image of ours.
  const auto orientation = [&] {
    return base_orientation(mesh, CornerList(points).first(4), [&](std::size_t /*k*/) { return points[4]; });
  };
  if (orientation() == 0) std::swap(points[1], points[2]);
  if (orientation() == 0) return std::nullopt;

  if (orientation() < 0) std::swap(points[1], points[3]);
  return SimplerCell{Shape::Pyramid, std::move(points)};
}

std::optional<SimplerCell> as_wedge(const CellList& mesh, std::vector<std::uint32_t> points) {
  const CornerList all(points);
  const int bottom = base_orientation(mesh, all.first(3), [&](std::size_t k) { return all[k + 3]; });
  const int top = base_orientation(mesh, all.last(3), [&](std::size_t k) { return all[k]; });
  if (bottom == 0 || top != -bottom) return std::nullopt;

  if (bottom < 0) std::swap_ranges(points.begin(), points.begin() + 3, points.begin() + 3);
  return SimplerCell{Shape::Wedge, std::move(points)};
}

std::optional<SimplerCell> simpler_cell(const CellList& mesh, std::size_t cell) {
  const CornerList corners = mesh.corners(cell);
  if (mesh.shapes[cell] == Shape::Polygon) {
    std::vector<std::uint32_t> ring = without_collapsed_edges(corners);
    if (ring.size() < 3) return std::nullopt;
    return SimplerCell{Shape::Polygon, std::move(ring)};
  }
  if (!is_collapsed(mesh, cell)) return std::nullopt;

  std::vector<std::uint32_t> points;
  for (const std::uint32_t corner : corners) {
    if (std::ranges::count(points, corner) == 0) points.push_back(corner);
  }
  if (points.size() == 4) return as_tetrahedron(mesh, cell, std::move(points));

  const bool is_padded = std::ranges::all_of(corners.subspan(points.size() - 1),
                                             [&](std::uint32_t corner) { return corner == points.back(); });
  if (is_padded && points.size() == 5 && mesh.shapes[cell] == Shape::Wedge) return as_pyramid(mesh, std::move(points));
  if (is_padded && points.size() == 6) return as_wedge(mesh, std::move(points));
  return std::nullopt;
}

}  // namespace

void simplify_collapsed_cells(CellList& mesh) {
  for (TaggedFacet& facet : mesh.facets) {
    const auto [a, b, c, d] = facet.points;
    if (facet.size != 4 || (a != b && b != c && c != d && d != a)) continue;
    const std::vector<std::uint32_t> corners = without_collapsed_edges(facet.corners());
    if (corners.size() != 3) continue;
    std::ranges::copy(corners, facet.points.begin());
    facet.size = 3;
  }

  const auto may_collapse = [](Shape shape) { return shape > Shape::Tetrahedron && shape < Shape::Polyhedron; };
  std::size_t first = std::ranges::find_if(mesh.shapes, may_collapse) - mesh.shapes.begin();
  while (first < mesh.size() && !is_collapsed(mesh, first)) ++first;
  if (first == mesh.size()) return;

  CellList simple;
  for (std::size_t cell = 0; cell < mesh.size(); ++cell) {
    if (const std::optional<SimplerCell> simpler = simpler_cell(mesh, cell)) {
      simple.add(simpler->shape, simpler->corners);
    } else {
      simple.add(mesh.shapes[cell], mesh.corners(cell));
    }
  }
  mesh.shapes = std::move(simple.shapes);
  mesh.starts = std::move(simple.starts);
  mesh.all_corners = std::move(simple.all_corners);
}

}  // namespace cleave::mesh
