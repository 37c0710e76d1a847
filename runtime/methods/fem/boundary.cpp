#include "methods/fem/boundary.h"

#include <algorithm>
#include <map>

namespace cleave::fem {
namespace {

class Boundary {
 public:
  explicit Boundary(const Mesh& mesh)
      : mesh_(mesh), position_(mesh.map().column<Vec3>("position")), cuts_(mesh.map().column<std::int64_t>("cut")) {}

  Surface build() && {
    const GMap& map = mesh_.map();
    for (const Dart first : mesh::cells_of(map, cuts_)) {
      const auto is_free = [&](Dart face) { return map.is_free(3, face); };
      if (cuts_[first] == 0 && std::ranges::none_of(mesh::face_darts(map, first), is_free)) continue;
      cell_ = mesh::upright(map, position_, first);
      corners_ = mesh::corner_points(map, position_, cell_);
      history_ = mesh_.history(cuts_[first]);
      const Polyhedron material = mesh_.material(corners_, cuts_[first]);
      for (int plane = 0; plane < material.planes(); ++plane) {
        if (plane >= 4 || is_free(mesh::face_darts(map, cell_)[plane])) {
          add(material.face(plane), plane < 4 ? outer_face : crack_face);
        }
      }
    }
    return std::move(surface_);
  }

 private:
  /// A point is where n cracks meet a simplex of dimension n. Every cell that has it names it alike.
  std::uint32_t number_of(const Polyhedron::Vertex& vertex) {
    const std::array<Dart, 4> darts = mesh::corner_darts(mesh_.map(), cell_);
    std::array<std::int64_t, 7> name{};
    std::size_t size = 0;
    for (int k = 0; k < 4; ++k) {
      if (std::ranges::count(vertex.planes, k) == 0) name[size++] = std::int64_t{position_.cell(darts[k])} + 1;
    }
    for (const int plane : vertex.planes) {
      if (plane >= 4) name[size++] = -history_[plane - 4]->flank;
    }
    std::ranges::sort(name);
    const auto [found, is_new] = numbers_.emplace(name, surface_.points.size());
    if (is_new) surface_.points.push_back(blend(vertex.weights, corners_));
    return found->second;
  }

  /// Fanned from the corner that is first in space, so that both sides of a crack get the same triangles.
  void add(const std::vector<Polyhedron::Vertex>& ring, int label) {
    std::vector<std::uint32_t> points(ring.size());
    std::ranges::transform(ring, points.begin(), [&](const Polyhedron::Vertex& vertex) { return number_of(vertex); });
    std::ranges::rotate(points, std::ranges::min_element(points, {}, [&](std::uint32_t point) {
                          return dot(surface_.points[point], {0.531, 0.677, 0.509});
                        }));
    for (std::size_t k = 2; k < points.size(); ++k) surface_.add({points[0], points[k - 1], points[k]}, label);
  }

  const Mesh& mesh_;
  Column<const Vec3> position_;
  Column<const std::int64_t> cuts_;
  std::map<std::array<std::int64_t, 7>, std::uint32_t> numbers_;
  Surface surface_;

  Dart cell_;
  std::array<Vec3, 4> corners_{};
  std::vector<const Cut*> history_;
};

}  // namespace

Surface boundary_of(const Mesh& mesh) { return Boundary(mesh).build(); }

}  // namespace cleave::fem
