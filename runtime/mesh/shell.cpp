#include "mesh/shell.h"

#include <algorithm>
#include <map>
#include <numeric>

#include "math/partition.h"

namespace cleave::mesh {
namespace {

constexpr std::size_t smallest_slit = 24;  // faces

class Triangulator {
 public:
  explicit Triangulator(const Shell& shell) : shell_(shell), polygon_of_(shell.opposites.size()) {
    const std::uint32_t count = shell.labels.size();
    for (std::uint32_t k = 0; k < count; ++k) std::fill_n(&polygon_of_[shell.starts[k]], arity(k), k);

    // Across each side, join the corners into points and the polygons into connected parts.
    math::Partition corners(polygon_of_.size());
    math::Partition parts(count);
    for (std::uint32_t corner = 0; corner < polygon_of_.size(); ++corner) {
      corners.join(corner, next(shell.opposites[corner]));
      parts.join(polygon_of_[corner], polygon_of_[shell.opposites[corner]]);
    }

    points_ = corners.labels();
    for (std::uint32_t corner = 0; corner < points_.size(); ++corner) {
      if (points_[corner] == surface_.points.size()) add_point(shell.place(corner), corner);
    }

    // Drop the parts that are only a small slit. Any other face is enough to keep its part.
    std::vector<std::size_t> weights(count, 0);
    for (std::uint32_t k = 0; k < count; ++k)
      weights[parts.find(k)] += shell.labels[k] == slit_face ? 1 : smallest_slit;
    for (std::uint32_t k = 0; k < count; ++k) {
      if (weights[parts.find(k)] >= smallest_slit) kept_.push_back(k);
    }
  }

  /// Two edges can have the same ends, as can the diagonals on the two sides of a slit. Indices cannot tell those
  /// apart, so the polygons around them are fanned, with a point in the middle of each such side.
  Surface build(std::vector<std::uint32_t>* origins) && {
    const std::size_t corner_points = surface_.points.size();
    std::vector<std::uint32_t> sources;
    for (const std::uint32_t polygon : kept_) {
      add(polygon);
      sources.resize(surface_.size(), polygon);
    }

    // Find the edges that have no single opposite.
    const std::vector<std::uint32_t> opposites = opposite_edges(surface_);
    for (std::size_t edge = 0; edge < opposites.size(); ++edge) {
      if (opposites[edge] != abi::none) continue;
      const std::uint32_t polygon = sources[edge / 3];
      is_fanned_.resize(shell_.labels.size(), false);
      is_fanned_[polygon] = true;
      const Triangle& triangle = surface_.triangles[edge / 3];
      for (std::uint32_t side = shell_.starts[polygon]; side < shell_.starts[polygon + 1]; ++side) {
        if (points_[side] == triangle[edge % 3] && points_[next(side)] == triangle[(edge + 1) % 3])
          middles_[edge_of(side)] = abi::none;
      }
    }

    // Start again, with their polygons fanned.
    if (!is_fanned_.empty()) {
      origins_.resize(corner_points);
      surface_ = {{surface_.points.begin(), surface_.points.begin() + static_cast<std::ptrdiff_t>(corner_points)}};
      for (const std::uint32_t polygon : kept_) add(polygon);
    }

    if (origins != nullptr) {
      std::vector<bool> is_seen(surface_.points.size(), false);  // select() numbers the points as they come
      for (const Triangle& triangle : surface_.triangles) {
        for (const std::uint32_t point : triangle) {
          if (!is_seen[point]) origins->push_back(origins_[point]);
          is_seen[point] = true;
        }
      }
    }

    std::vector<std::uint32_t> all(surface_.size());
    std::iota(all.begin(), all.end(), 0);
    return select(surface_, all);
  }

 private:
  std::uint32_t arity(std::uint32_t polygon) const { return shell_.starts[polygon + 1] - shell_.starts[polygon]; }
  std::uint32_t next(std::uint32_t corner) const {
    return corner + 1 == shell_.starts[polygon_of_[corner] + 1] ? shell_.starts[polygon_of_[corner]] : corner + 1;
  }
  std::uint32_t edge_of(std::uint32_t side) const { return std::min(side, shell_.opposites[side]); }
  std::uint32_t add_point(const Vec3& point, std::uint32_t corner) {
    origins_.push_back(corner);
    surface_.points.push_back(point);
    return surface_.points.size() - 1;
  }

  /// Along the shorter diagonal, unless that leaves a triangle with no area.
  bool add_quad(std::span<const std::uint32_t> ring, int label) {
    constexpr double sliver = 1e-6;  // a triangle's height over the diagonal, below which it has no area
    const auto at = [&](std::size_t k) { return surface_.points[ring[k % 4]]; };
    // Ties go by position, so that the choice does not depend on where the ring starts.
    const auto rank = [&](std::size_t k) {
      return std::pair(dot(at(k) - at(k + 2), at(k) - at(k + 2)), std::min(at(k), at(k + 2)));
    };
    const std::size_t first = rank(0) < rank(1) ? 0 : 1;
    for (const std::size_t tip : {first + 1, first + 3}) {
      if (norm(cross(at(first) - at(tip), at(first + 2) - at(tip))) < sliver * rank(first).first) return false;
    }

    surface_.add({ring[first], ring[first + 1], ring[first + 2]}, label);
    surface_.add({ring[first + 2], ring[(first + 3) % 4], ring[first]}, label);
    return true;
  }

  void add(std::uint32_t polygon) {
    const int label = shell_.labels[polygon];
    const std::span<const std::uint32_t> corners(&points_[shell_.starts[polygon]], arity(polygon));
    if (is_fanned_.empty() || !is_fanned_[polygon]) {
      if (corners.size() == 3) surface_.add({corners[0], corners[1], corners[2]}, label);
      if (corners.size() == 3 || (corners.size() == 4 && add_quad(corners, label))) return;
    }

    // Otherwise, a fan around the centre.
    std::vector<std::uint32_t> ring;
    std::vector<Vec3> places;
    for (std::uint32_t side = shell_.starts[polygon]; side < shell_.starts[polygon + 1]; ++side) {
      ring.push_back(points_[side]);
      places.push_back(surface_.points[points_[side]]);
      const auto middle = middles_.find(edge_of(side));
      if (middle == middles_.end()) continue;
      if (middle->second == abi::none)
        middle->second = add_point(0.5 * (places.back() + surface_.points[points_[next(side)]]), side);
      ring.push_back(middle->second);
    }

    // Summed in sorted order, so that the centre's rounding does not depend on where the ring starts.
    std::ranges::sort(places);
    Vec3 sum{};
    for (const Vec3& place : places) sum += place;
    const std::uint32_t centre = add_point((1 / static_cast<double>(places.size())) * sum, shell_.starts[polygon]);
    for (std::size_t k = 0; k < ring.size(); ++k) surface_.add({ring[k], ring[(k + 1) % ring.size()], centre}, label);
  }

  const Shell& shell_;
  std::vector<std::uint32_t> polygon_of_, points_;  // of each corner
  std::vector<std::uint32_t> kept_, origins_;
  std::vector<bool> is_fanned_;
  std::map<std::uint32_t, std::uint32_t> middles_;
  Surface surface_;
};

}  // namespace

Surface triangulate(const Shell& shell, std::vector<std::uint32_t>* origins) {
  return Triangulator(shell).build(origins);
}

}  // namespace cleave::mesh
