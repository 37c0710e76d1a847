/// \file
/// Solids on a grid. Coordinates here are in voxels, and a voxel is a point of the grid.
#pragma once

#include <optional>
#include <span>

#include "mesh/surface.h"
#include "meshing/sparse_grid.h"

namespace cleave::bem {

using meshing::Voxel;

/// Directions 0 to 2 go up an axis, and 3 to 5 down it.
inline Voxel step(Voxel voxel, int direction) {
  voxel[direction % 3] += direction < 3 ? 1 : -1;
  return voxel;
}
inline Vec3 as_point(const Voxel& voxel) { return {1.0 * voxel[0], 1.0 * voxel[1], 1.0 * voxel[2]}; }
/// The cube between eight voxels is named by its lowest.
inline Voxel cube_of(const Vec3& point) {
  const auto whole = [](double x) { return static_cast<std::int32_t>(std::floor(x)); };
  return {whole(point[0]), whole(point[1]), whole(point[2])};
}

/// The voxels of a column with from <= z < to.
struct Run {
  std::int32_t x = 0, y = 0, from = 0, to = 0;
  auto operator<=>(const Run&) const = default;
};

/// Its memory grows with its area, and not with its volume.
class VoxelSet {
 public:
  /// In order, and apart but for their ends.
  explicit VoxelSet(std::vector<Run> runs);

  const std::vector<Run>& runs() const { return runs_; }
  std::span<const Run> column(std::int32_t x, std::int32_t y) const;
  /// The number of the run that has it.
  std::optional<std::size_t> find(const Voxel& voxel) const;
  bool contains(const Voxel& voxel) const { return find(voxel).has_value(); }
  /// Whether it has a corner of the cube around a point.
  bool is_near(const Vec3& point) const;

 private:
  std::vector<Run> runs_;
  std::int32_t low_x_ = 0, low_y_ = 0, width_ = 0, depth_ = 0;
  std::vector<std::uint32_t> starts_;  // of each column's runs
};

/// Calls visit(voxel, axis, point) where a triangle crosses the edge from a voxel up an axis. An edge that passes
/// between two triangles with a side in common meets just one of them.
template <class Visit>
void for_each_crossing(const mesh::Corners& t, const Visit& visit) {
  const math::Bounds box = math::bounds(t);
  const Voxel low = cube_of(box.low);
  const Voxel high = cube_of(box.high);
  for (int axis = 0; axis < 3; ++axis) {
    const int u = (axis + 1) % 3;
    const int v = (axis + 2) % 3;
    for (std::int32_t i = low[u] + 1; i <= high[u]; ++i) {
      for (std::int32_t j = low[v] + 1; j <= high[v]; ++j) {
        const auto turn = [&](const Vec3& a, const Vec3& b) {
          return (a[u] - i) * (b[v] - j) - (a[v] - j) * (b[u] - i);
        };
        const Vec3 weights{turn(t[1], t[2]), turn(t[2], t[0]), turn(t[0], t[1])};
        if (std::ranges::min(weights) <= 0 && std::ranges::max(weights) >= 0) continue;
        Vec3 point{};
        point[u] = i;
        point[v] = j;
        point[axis] = dot(weights, {t[0][axis], t[1][axis], t[2][axis]}) / (weights[0] + weights[1] + weights[2]);
        visit(cube_of(point), axis, point);
      }
    }
  }
}

/// The voxels within a closed surface.
VoxelSet fill(const Surface& surface);

}  // namespace cleave::bem
