#include "methods/bem/voxel_set.h"

#include <algorithm>
#include <numeric>

namespace cleave::bem {

VoxelSet::VoxelSet(std::vector<Run> runs) : runs_(std::move(runs)) {
  if (runs_.empty()) return;
  const auto [lowest, highest] = std::ranges::minmax(runs_, {}, &Run::y);
  low_x_ = runs_.front().x;
  low_y_ = lowest.y;
  width_ = runs_.back().x - low_x_ + 1;
  depth_ = highest.y - low_y_ + 1;
  starts_.assign(static_cast<std::size_t>(width_) * depth_ + 1, 0);
  for (const Run& run : runs_) ++starts_[static_cast<std::size_t>(run.x - low_x_) * depth_ + (run.y - low_y_) + 1];
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
}

std::span<const Run> VoxelSet::column(std::int32_t x, std::int32_t y) const {
  if (x < low_x_ || y < low_y_ || x - low_x_ >= width_ || y - low_y_ >= depth_) return {};
  const std::size_t k = static_cast<std::size_t>(x - low_x_) * depth_ + (y - low_y_);
  return std::span(runs_).subspan(starts_[k], starts_[k + 1] - starts_[k]);
}

std::optional<std::size_t> VoxelSet::find(const Voxel& voxel) const {
  const std::span<const Run> runs = column(voxel[0], voxel[1]);
  const auto run = std::ranges::upper_bound(runs, voxel[2], {}, &Run::to);
  return run != runs.end() && run->from <= voxel[2] ? std::optional<std::size_t>(&*run - runs_.data()) : std::nullopt;
}

bool VoxelSet::is_near(const Vec3& point) const {
  const auto [x, y, z] = cube_of(point);
  for (int corner = 0; corner < 4; ++corner) {
    for (const Run& run : column(x + corner % 2, y + corner / 2)) {
      if (run.from <= z + 1 && z < run.to) return true;
    }
  }
  return false;
}

VoxelSet fill(const Surface& surface) {
  std::vector<Run> changes;  // of the winding number, at `from`, by `to`
  for (std::size_t k = 0; k < surface.size(); ++k) {
    const int change = mesh::area_vector(surface.corners(k))[2] < 0 ? 1 : -1;
    for_each_crossing(surface.corners(k), [&](const Voxel& voxel, int axis, const Vec3& /*point*/) {
      if (axis == 2) changes.push_back({voxel[0], voxel[1], voxel[2] + 1, change});
    });
  }
  std::ranges::sort(changes);
  std::vector<Run> runs;
  int winding = 0;
  for (std::size_t k = 0; k + 1 < changes.size(); ++k) {
    const auto [x, y, from, change] = changes[k];
    const bool is_last = changes[k + 1].x != x || changes[k + 1].y != y;
    winding = is_last ? 0 : winding + change;
    if (winding <= 0 || changes[k + 1].from == from) continue;
    if (runs.empty() || runs.back().x != x || runs.back().y != y || runs.back().to != from)
      runs.push_back({x, y, from, from});
    runs.back().to = changes[k + 1].from;
  }
  return VoxelSet(std::move(runs));
}

}  // namespace cleave::bem
