#include "methods/fem/boundary.h"

#include <algorithm>
#include <map>

namespace cleave::fem {
namespace {

/// A polygon is fanned from its corner that is lowest in this direction, so that both sides of a crack get the same
/// triangles. Any direction will do along which a mesh is unlikely to have ties.
constexpr Vec3 fan_direction{0.531, 0.677, 0.509};

/// Identifies a point of the surface without comparing coordinates. A point is where n cracks meet a simplex of
/// dimension n, for n up to 3. Its key lists the simplex's n + 1 vertices as positive numbers and the cracks' flanks as
/// negative ones, filled up with zeros and sorted. So every cell that has the point finds the same key.
using PointKey = std::array<std::int64_t, 7>;

class BoundaryBuilder {
 public:
  explicit BoundaryBuilder(const Mesh& mesh)
      : mesh_(mesh),
        map_(mesh.map()),
        position_(map_.column<Vec3>("position")),
        last_cut_(map_.column<std::int64_t>("cut")) {}

  Surface build() && {
    const auto is_free = [&](Dart face) { return map_.is_free(3, face); };
    for (const Dart dart : mesh::cells_of(map_, last_cut_)) {
      const bool is_on_surface =
          last_cut_[dart] != no_cut || std::ranges::any_of(mesh::face_darts(map_, dart), is_free);
      if (is_on_surface) add_cell(mesh::upright(map_, position_, dart));
    }
    return std::move(surface_);
  }

 private:
  struct Cell {
    std::array<Dart, 4> corner_darts;
    std::array<Vec3, 4> corners;
    std::vector<const Cut*> history;
  };

  void add_cell(Dart dart) {
    const Cell cell{mesh::corner_darts(map_, dart), mesh::corner_points(map_, position_, dart),
                    mesh_.history(last_cut_[dart])};
    const Polyhedron material = mesh_.material(cell.corners, last_cut_[dart]);

    const std::array<Dart, 4> faces = mesh::face_darts(map_, dart);
    for (int plane = 0; plane < Polyhedron::first_cut_plane; ++plane) {
      if (map_.is_free(3, faces[plane])) add_polygon(cell, material.face(plane), outer_face);
    }

    for (int plane = Polyhedron::first_cut_plane; plane < material.plane_count(); ++plane)
      add_polygon(cell, material.face(plane), crack_face);
  }

  void add_polygon(const Cell& cell, const std::vector<Polyhedron::Vertex>& ring, int label) {
    std::vector<std::uint32_t> points;
    points.reserve(ring.size());
    for (const Polyhedron::Vertex& vertex : ring) points.push_back(point_at(cell, vertex));

    const auto height = [&](std::uint32_t point) { return dot(surface_.points[point], fan_direction); };
    std::ranges::rotate(points, std::ranges::min_element(points, {}, height));
    for (std::size_t k = 2; k < points.size(); ++k) surface_.add({points[0], points[k - 1], points[k]}, label);
  }

  /// The number of a point in the surface, which gains it if it is new.
  std::uint32_t point_at(const Cell& cell, const Polyhedron::Vertex& vertex) {
    const auto [entry, is_new] = point_numbers_.emplace(key_of(cell, vertex), surface_.points.size());
    if (is_new) surface_.points.push_back(to_point(vertex.weights, cell.corners));
    return entry->second;
  }

  PointKey key_of(const Cell& cell, const Polyhedron::Vertex& vertex) const {
    PointKey key{};
    std::size_t size = 0;

    // Corner k belongs to the simplex unless the point lies on the face across from it.
    for (int k = 0; k < 4; ++k) {
      if (std::ranges::count(vertex.planes, k) == 0)
        key[size++] = std::int64_t{position_.cell(cell.corner_darts[k])} + 1;
    }

    for (const int plane : vertex.planes) {
      if (plane >= Polyhedron::first_cut_plane) key[size++] = -cell.history[plane - Polyhedron::first_cut_plane]->flank;
    }

    std::ranges::sort(key);
    return key;
  }

  const Mesh& mesh_;
  const GMap& map_;
  Column<const Vec3> position_;
  Column<const std::int64_t> last_cut_;

  std::map<PointKey, std::uint32_t> point_numbers_;
  Surface surface_;
};

}  // namespace

Surface boundary_of(const Mesh& mesh) { return BoundaryBuilder(mesh).build(); }

}  // namespace cleave::fem
