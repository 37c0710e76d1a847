#include "mesh/weld.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

#include "math/vector.h"
#include "mesh/welded_data.h"

namespace cleave::mesh {
namespace {

/// Points by the box of a grid that they lie in. Boxes share buckets.
class PointGrid {
 public:
  PointGrid(std::size_t most, double tolerance)
      : tolerance_(tolerance),
        buckets_(std::bit_ceil(most + 1), abi::none),
        shift_(64 - std::countr_zero(buckets_.size())) {}

  std::uint32_t earliest_near(const Vec3& point) const {
    const Vec3 margin{tolerance_, tolerance_, tolerance_};
    const std::array ends{box_of(point - margin), box_of(point + margin)};
    std::uint32_t earliest = abi::none;
    for (unsigned corner = 0; corner < (ends[0] == ends[1] ? 1 : 8); ++corner) {
      const Vec3 box{ends[corner & 1U][0], ends[corner >> 1U & 1U][1], ends[corner >> 2U][2]};
      for (std::uint32_t other = buckets_[bucket_of(box)]; other != abi::none; other = next_[other]) {
        const Vec3 gap = points[other] - point;
        if (tolerance_ == 0 ? points[other] == point : std::hypot(gap[0], gap[1], gap[2]) <= tolerance_)
          earliest = std::min(earliest, other);
      }
    }
    return earliest;
  }

  std::uint32_t add(const Vec3& point) {
    next_.push_back(std::exchange(buckets_[bucket_of(box_of(point))], points.size()));
    points.push_back(point);
    return points.size() - 1;
  }

  std::vector<Vec3> points;

 private:
  /// A box is wider than a ball of the tolerance, so the ball meets at most two along each axis.
  Vec3 box_of(Vec3 point) const {
    for (double& x : point) {
      const double box = std::floor(x / (3 * tolerance_));
      x = (std::isfinite(box) ? box : x) + 0.0;  // -0 becomes 0
    }
    return point;
  }

  /// Multiplicative hashing: the factor is 2^64 over the golden ratio, and the high bits choose the bucket.
  std::size_t bucket_of(const Vec3& box) const {
    std::uint64_t hash = 0;
    for (const double x : box)
      hash = (std::rotl(hash, 29) ^ std::rotl(std::bit_cast<std::uint64_t>(x), 32)) * 0x9E3779B97F4A7C15U;
    return hash >> shift_;
  }

  double tolerance_;
  std::vector<std::uint32_t> buckets_, next_;
  int shift_;
};

}  // namespace

std::size_t weld(CellList& mesh, double tolerance) {
  PointGrid grid(mesh.points.size(), tolerance);
  std::vector<std::uint32_t> numbers(mesh.points.size());
  std::vector<std::uint32_t> kept;
  for (std::uint32_t point = 0; point < numbers.size(); ++point) {
    numbers[point] = grid.earliest_near(mesh.points[point]);
    if (numbers[point] != abi::none) continue;
    numbers[point] = grid.add(mesh.points[point]);
    kept.push_back(point);
  }

  mesh.points = std::move(grid.points);
  mesh.point_data = select_rows(mesh.point_data, kept);
  mesh.renumber_points([&](std::uint32_t point) { return numbers[point]; });
  return numbers.size() - kept.size();
}

void weld_in_place(CellList& mesh, double tolerance) {
  const std::vector<std::uint32_t> earliest = earliest_within(mesh.points, tolerance);
  rescue_point_data(mesh, earliest);
  mesh.renumber_points([&](std::uint32_t point) { return earliest[point]; });
  for (std::uint32_t point = 0; point < earliest.size(); ++point) {
    if (earliest[point] != point) mesh.inner_nodes.push_back(point);
  }
}

std::vector<std::uint32_t> earliest_within(std::span<const Vec3> points, double tolerance) {
  PointGrid grid(points.size(), tolerance);
  std::vector<std::uint32_t> kept;
  std::vector<std::uint32_t> earliest(points.size());
  for (std::uint32_t point = 0; point < points.size(); ++point) {
    std::uint32_t found = grid.earliest_near(points[point]);
    if (found == abi::none) {
      found = grid.add(points[point]);
      kept.push_back(point);
    }
    earliest[point] = kept[found];
  }
  return earliest;
}

}  // namespace cleave::mesh
