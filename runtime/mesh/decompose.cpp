#include "mesh/decompose.h"

#include <algorithm>

#include "math/vector.h"

namespace cleave::mesh {
namespace {

/// In corners. Clipping ears costs up to the cube of their number, so a larger polygon is fanned.
constexpr std::size_t most_clipped = 256;

/// Whether the corner turns the polygon's way, and its triangle holds no other corner.
bool is_ear(const std::vector<Vec3>& points, const std::vector<std::uint32_t>& ring, std::size_t k,
            const Vec3& normal) {
  const std::array ear{points[ring[(k + ring.size() - 1) % ring.size()]], points[ring[k]],
                       points[ring[(k + 1) % ring.size()]]};
  const auto side = [&](std::size_t edge, const Vec3& x) {
    return dot(cross(ear[(edge + 1) % 3] - ear[edge], x - ear[edge]), normal);
  };
  return side(0, ear[2]) > 0 && std::ranges::none_of(ring, [&](std::uint32_t corner) {
           const Vec3& x = points[corner];
           return std::ranges::count(ear, x) == 0 && side(0, x) >= 0 && side(1, x) >= 0 && side(2, x) >= 0;
         });
}

/// It has the mean of the corners' data; ints take one corner's.
std::uint32_t add_centre(CellList& mesh, std::size_t cell) {
  std::vector<std::uint32_t> corners;
  mesh.for_each_face(cell, [&](CornerList face) { corners.insert(corners.end(), face.begin(), face.end()); });
  mesh.points.push_back(mean_point(mesh.points, corners));

  for (Field& field : mesh.point_data) {
    const CornerList sources = CornerList(corners).first(holds_reals(field.type) ? corners.size() : 1);
    for (int k = 0; k < width(field.type); ++k) {
      double sum = 0;
      for (const std::size_t source : sources) sum += field.values[source * width(field.type) + k];
      field.values.push_back(sum / static_cast<double>(sources.size()));
    }
  }
  return mesh.points.size() - 1;
}

/// The cells on both sides of a face must cut it alike, so it starts at its lowest point, towards the lower neighbour.
void add_cones(const std::vector<Vec3>& points, CornerList face, std::uint32_t apex, CellList& pieces) {
  if (face.size() == 4) {
    pieces.add(Shape::Pyramid, {face[3], face[2], face[1], face[0], apex});
    return;
  }

  std::vector<std::uint32_t> ring(face.begin(), face.end());
  std::ranges::rotate(ring, std::ranges::min_element(ring));
  const bool reversed = ring.size() > 2 && ring[1] > ring.back();
  if (reversed) std::reverse(ring.begin() + 1, ring.end());
  for (const auto& [a, b, c] : triangulate(points, ring))
    pieces.add(Shape::Tetrahedron, {a, reversed ? b : c, reversed ? c : b, apex});
}

/// For each corner of the pieces, the corner of its old polygon that has its point. `rows` has each piece's polygon.
std::vector<std::uint32_t> old_corners(const CellList& mesh, const CellList& pieces,
                                       std::span<const std::uint32_t> rows) {
  std::vector<std::uint32_t> corners;
  std::vector<std::uint32_t> corner_at(mesh.points.size());  // of the latest polygon
  for (std::size_t piece = 0; piece < pieces.size(); ++piece) {
    const std::size_t start = mesh.starts[rows[piece]];
    const std::size_t end = mesh.starts[rows[piece] + 1];
    const bool is_whole = pieces.corners(piece).size() == end - start;

    if (piece == 0 || rows[piece] != rows[piece - 1]) {
      for (std::size_t at = start; at < end; ++at) corner_at[mesh.all_corners[at]] = at;
    }
    for (std::size_t k = 0; k < pieces.corners(piece).size(); ++k) {
      corners.push_back(is_whole ? start + k : corner_at[pieces.corners(piece)[k]]);
    }
  }
  return corners;
}

}  // namespace

std::vector<std::array<std::uint32_t, 3>> triangulate(const std::vector<Vec3>& points, CornerList polygon) {
  std::vector<std::array<std::uint32_t, 3>> triangles;
  std::vector<std::uint32_t> ring(polygon.begin(), polygon.end());
  const Vec3 normal = area_vector(points, polygon);

  // Clip ears until a triangle is left, or a whole round finds none.
  for (std::size_t k = 1, misses = 0; ring.size() > 3 && misses < ring.size() && ring.size() <= most_clipped;
       k %= ring.size()) {
    if (is_ear(points, ring, k, normal)) {
      triangles.push_back({ring[(k + ring.size() - 1) % ring.size()], ring[k], ring[(k + 1) % ring.size()]});
      ring.erase(ring.begin() + static_cast<std::ptrdiff_t>(k));
      misses = 0;
    } else {
      ++misses;
      ++k;
    }
  }

  // What is left becomes a fan.
  for (std::size_t k = 2; k < ring.size(); ++k) triangles.push_back({ring[0], ring[k - 1], ring[k]});
  return triangles;
}

std::size_t decompose(CellList& mesh, std::size_t most_sides) {
  CellList pieces;
  std::vector<std::uint32_t> rows;
  std::size_t cut = 0;
  for (std::uint32_t cell = 0; cell < mesh.size(); ++cell) {
    if (mesh.shapes[cell] == Shape::Polyhedron) {
      const std::uint32_t apex = add_centre(mesh, cell);
      mesh.for_each_face(cell, [&](CornerList face) { add_cones(mesh.points, face, apex, pieces); });
    } else if (mesh.shapes[cell] == Shape::Polygon && mesh.corners(cell).size() > most_sides) {
      for (const auto& triangle : triangulate(mesh.points, mesh.corners(cell))) pieces.add(Shape::Polygon, triangle);
    } else {
      pieces.add(mesh.shapes[cell], mesh.corners(cell));
    }
    cut += static_cast<std::size_t>(pieces.size() != rows.size() + 1);
    rows.resize(pieces.size(), cell);
  }

  if (!mesh.components.empty()) {
    for (const std::uint32_t row : rows) pieces.components.push_back(mesh.components[row]);
  }
  if (!mesh.corner_data.empty()) pieces.corner_data = select_rows(mesh.corner_data, old_corners(mesh, pieces, rows));
  pieces.catalogue = mesh.catalogue;
  pieces.points = std::move(mesh.points);
  pieces.point_data = std::move(mesh.point_data);
  pieces.cell_data = select_rows(mesh.cell_data, rows);
  pieces.facets = std::move(mesh.facets);
  mesh = std::move(pieces);
  return cut;
}

}  // namespace cleave::mesh
