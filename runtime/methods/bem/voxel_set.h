/// \file
/// Solids on a grid. Coordinates here are in units of the grid's spacing.
///
/// A voxel is a point of the grid, and stands for the material around it. An edge joins two neighbouring voxels, and is
/// named by the lower one and its axis. A cube is the space between eight voxels, and is named by the lowest.
#pragma once

#include <optional>
#include <span>

#include "mesh/surface.h"
#include "meshing/sparse_grid.h"

namespace cleave::bem {

using meshing::Voxel;

// A direction is a number: 0, 1 and 2 go up the axes x, y and z, and 3, 4 and 5 go down them.
inline constexpr int direction_count = 6;
inline constexpr int z_axis = 2;
constexpr int axis_of(int direction) { return direction % 3; }
constexpr bool goes_up(int direction) { return direction < 3; }
constexpr int down(int axis) { return axis + 3; }
constexpr int opposite(int direction) { return (direction + 3) % direction_count; }

inline Voxel neighbour(Voxel voxel, int direction) {
  voxel[axis_of(direction)] += goes_up(direction) ? 1 : -1;
  return voxel;
}

inline Vec3 as_point(const Voxel& voxel) { return {1.0 * voxel[0], 1.0 * voxel[1], 1.0 * voxel[2]}; }

/// The cube in which a point lies.
inline Voxel cube_of(const Vec3& point) {
  const auto whole = [](double x) { return static_cast<std::int32_t>(std::floor(x)); };
  return {whole(point[0]), whole(point[1]), whole(point[2])};
}

/// The voxels of the column at (x, y) that have from <= z < to.
struct Run {
  std::int32_t x = 0, y = 0, from = 0, to = 0;
  auto operator<=>(const Run&) const = default;
};

/// Adds a run to a sorted list, or lengthens the last one if the two touch.
void append_run(std::vector<Run>& runs, const Run& run);

/// Voxels in run-length encoding, so that the memory grows with a solid's area, and not with its volume.
class VoxelSet {
 public:
  /// The runs must be sorted. They may touch, but not overlap.
  explicit VoxelSet(std::vector<Run> runs);

  const std::vector<Run>& runs() const { return runs_; }
  std::span<const Run> column(std::int32_t x, std::int32_t y) const;
  /// The number of the run that has this voxel.
  std::optional<std::size_t> find(const Voxel& voxel) const;
  bool contains(const Voxel& voxel) const { return find(voxel).has_value(); }
  /// Whether it has any corner of the cube around a point.
  bool is_near(const Vec3& point) const;

 private:
  std::size_t column_number(std::int32_t x, std::int32_t y) const {
    return static_cast<std::size_t>(x - low_x_) * depth_ + (y - low_y_);
  }

  std::vector<Run> runs_;
  std::int32_t low_x_ = 0, low_y_ = 0, width_ = 0, depth_ = 0;  // the rectangle that holds all the columns
  std::vector<std::uint32_t> starts_;                           // the first run of each column in it, and then the end
};

/// Calls visit(voxel, axis, point) for each edge that a triangle crosses, with the point at which it does. An edge that
/// passes between two triangles with a side in common meets just one of them.
template <class Visit>
void for_each_crossing(const mesh::Corners& triangle, const Visit& visit) {
  const math::Bounds box = math::bounds(triangle);
  const Voxel low = cube_of(box.low);
  const Voxel high = cube_of(box.high);

  // Look along each axis in turn, and try every line of the grid within the box: that with coordinates (i, j) on the
  // other two axes, u and v.
  for (int axis = 0; axis < 3; ++axis) {
    const int u = (axis + 1) % 3;
    const int v = (axis + 2) % 3;
    for (std::int32_t i = low[u] + 1; i <= high[u]; ++i) {
      for (std::int32_t j = low[v] + 1; j <= high[v]; ++j) {
        // The signed areas between the line and the three sides are its barycentric weights. It is inside if they all
        // have one sign. A neighbouring triangle finds exactly the opposite area for the side that they share.
        const auto signed_area = [&](const Vec3& a, const Vec3& b) {
          return (a[u] - i) * (b[v] - j) - (a[v] - j) * (b[u] - i);
        };
        const Vec3 weights{signed_area(triangle[1], triangle[2]), signed_area(triangle[2], triangle[0]),
                           signed_area(triangle[0], triangle[1])};
        if (std::ranges::min(weights) <= 0 && std::ranges::max(weights) >= 0) continue;

        const Vec3 heights{triangle[0][axis], triangle[1][axis], triangle[2][axis]};
        Vec3 point{};
        point[u] = i;
        point[v] = j;
        point[axis] = dot(weights, heights) / (weights[0] + weights[1] + weights[2]);
        visit(cube_of(point), axis, point);
      }
    }
  }
}

/// The voxels within a closed surface that is wound outwards.
VoxelSet voxelise(const Surface& surface);

}  // namespace cleave::bem
