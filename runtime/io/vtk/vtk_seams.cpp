#include "io/vtk/vtk_seams.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <span>
#include <utility>

#include "io/vtk/vtk_cells.h"
#include "math/bounds.h"
#include "mesh/point_sets.h"
#include "mesh/weld.h"

namespace cleave::io {
namespace {

// As shares of the mesh's diagonal. The first allows for rounding in double precision, as between sin 0 and sin 2 pi,
// and the second for single precision.
constexpr double seam_tolerance = 1e-14;
constexpr double touch_tolerance = 1e-6;

/// A number for each point, the same for those within such a tolerance.
std::vector<std::uint32_t> number_vtk_places(const std::vector<Vec3>& points, double tolerance) {
  mesh::CellList cloud;
  cloud.points = points;
  cloud.inner_nodes.resize(points.size());
  std::iota(cloud.inner_nodes.begin(), cloud.inner_nodes.end(), 0);
  mesh::weld(cloud, tolerance * math::bounds(points).diagonal());
  return std::move(cloud.inner_nodes);
}

class VtkSeamFinder {
 public:
  VtkSeamFinder(const mesh::CellList& mesh, std::vector<std::uint32_t> pieces)
      : mesh_(mesh),
        dimension_(highest_dimension(mesh)),
        pieces_(std::move(pieces)),
        places_(number_vtk_places(mesh.points, seam_tolerance)),
        parents_(mesh.points.size()) {
    std::iota(parents_.begin(), parents_.end(), 0);
  }

  VtkSeams run() {
    list_facets();
    const auto set_of = [&](std::size_t k) { return mesh::PointSet(places_of(facets_[k]), k); };
    mesh::for_each_group(facets_.size(), places_.size(), set_of, [&](std::span<const mesh::PointSet> group) {
      if (group.size() == 2) join_facets(facets_[group[0].item], facets_[group[1].item]);
    });

    VtkSeams seams{.loose_points = count_loose_points()};
    for (std::uint32_t point = 0; point < parents_.size(); ++point) seams.first_twin.push_back(root(point));
    return seams;
  }

 private:
  struct Facet {
    std::size_t cell = 0;
    std::vector<std::uint32_t> points;  // as it is wound
  };

  /// Those with all their points at places that several pieces have.
  void list_facets() {
    std::vector<std::uint32_t> piece_at(places_.size(), abi::none);
    std::vector<bool> is_shared(places_.size(), false);
    for (std::size_t point = 0; point < places_.size(); ++point) {
      const std::uint32_t earlier = std::exchange(piece_at[places_[point]], pieces_[point]);
      if (earlier != abi::none && earlier != pieces_[point]) is_shared[places_[point]] = true;
    }

    for (std::size_t cell = 0; cell < mesh_.size(); ++cell) {
      if (cell_dimension(mesh_.shapes[cell]) != dimension_) continue;
      const auto add = [&](mesh::CornerList corners) {
        if (!std::ranges::all_of(corners, [&](std::uint32_t point) { return is_shared[places_[point]]; })) return;
        Facet facet{cell, {corners.begin(), corners.end()}};
        if (std::ssize(places_of(facet)) >= dimension_) facets_.push_back(std::move(facet));
      };

      const mesh::CornerList ring = mesh_.corners(cell);
      if (dimension_ == 3) mesh_.for_each_face(cell, add);
      for (std::size_t k = 0; dimension_ == 2 && k < ring.size(); ++k) {
        add(std::array{ring[k], ring[(k + 1) % ring.size()]});
      }
    }
  }

  /// Sorted, and each once.
  std::vector<std::uint32_t> places_of(const Facet& facet) const {
    std::vector<std::uint32_t> places(facet.points.size());
    std::ranges::transform(facet.points, places.begin(), [&](std::uint32_t point) { return places_[point]; });
    std::ranges::sort(places);
    places.erase(std::ranges::unique(places).begin(), places.end());
    return places;
  }

  /// Polygons run along a common edge in opposite directions. Solids may be inverted, so their centres are asked.
  bool are_on_opposite_sides(const Facet& a, const Facet& b) const {
    if (dimension_ == 2) return places_[a.points[0]] == places_[b.points[1]];

    const Vec3 normal = mesh::area_vector(mesh_.points, a.points);
    const Vec3 centre = mesh::mean_point(mesh_.points, a.points);
    const auto is_above = [&](std::size_t cell) {
      double height = 0;
      mesh_.for_each_face(
          cell, [&](mesh::CornerList face) { height += dot(mesh::mean_point(mesh_.points, face) - centre, normal); });
      return height > 0;
    };
    return is_above(a.cell) != is_above(b.cell);
  }

  void join_facets(const Facet& a, const Facet& b) {
    if (pieces_[a.points[0]] == pieces_[b.points[0]] || !are_on_opposite_sides(a, b)) return;

    std::vector<std::uint32_t> points = a.points;
    points.insert(points.end(), b.points.begin(), b.points.end());
    std::ranges::sort(points, {}, [&](std::uint32_t point) { return places_[point]; });
    for (std::size_t k = 1; k < points.size(); ++k) {
      if (places_[points[k - 1]] != places_[points[k]]) continue;
      const std::uint32_t one = root(points[k - 1]);
      const std::uint32_t other = root(points[k]);
      parents_[std::max(one, other)] = std::min(one, other);
    }
  }

  std::uint32_t root(std::uint32_t point) {
    while (parents_[point] != point) {
      parents_[point] = parents_[parents_[point]];
      point = parents_[point];
    }
    return point;
  }

  /// The corners of cells that are next to one of an earlier piece, and still apart from it.
  std::size_t count_loose_points() {
    const std::vector<std::uint32_t> places = number_vtk_places(mesh_.points, touch_tolerance);

    std::vector<bool> is_corner(places.size(), false);
    for (std::size_t cell = 0; cell < mesh_.size(); ++cell) {
      mesh_.for_each_face(cell, [&](mesh::CornerList face) {
        for (const std::uint32_t point : face) is_corner[point] = true;
      });
    }

    std::vector<std::uint32_t> first_at(places.size(), abi::none);
    std::size_t loose = 0;
    for (std::uint32_t point = 0; point < places.size(); ++point) {
      if (!is_corner[point]) continue;
      std::uint32_t& first = first_at[places[point]];
      if (first == abi::none) first = point;
      if (pieces_[first] != pieces_[point] && root(point) == point) ++loose;
    }
    return loose;
  }

  const mesh::CellList& mesh_;
  int dimension_;
  std::vector<std::uint32_t> pieces_, places_;
  std::vector<std::uint32_t> parents_;  // a forest, with a tree for each set of joined points
  std::vector<Facet> facets_;
};

}  // namespace

VtkSeams find_seams(const mesh::CellList& mesh, const std::vector<std::uint32_t>& piece_of_point) {
  return VtkSeamFinder(mesh, piece_of_point).run();
}

}  // namespace cleave::io
