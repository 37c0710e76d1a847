#include "methods/bem/voxel_set.h"

#include <algorithm>
#include <numeric>

#include "system/cancellation.h"

namespace cleave::bem {
namespace {

/// A place where a column passes through a surface.
struct WindingChange {
  std::int32_t x = 0, y = 0;
  std::int32_t z = 0;       // of the first voxel above the surface
  std::int32_t change = 0;  // 1 on the way in, and -1 on the way out
  auto operator<=>(const WindingChange&) const = default;
};

/// Column by column, and upwards in each.
std::vector<WindingChange> winding_changes(const Surface& surface) {
  std::vector<WindingChange> changes;
  for (std::size_t k = 0; k < surface.size(); ++k) {
    system::throw_if_cancelled();
    const bool faces_down = mesh::area_vector(surface.corners(k))[z_axis] < 0;
    for_each_crossing(surface.corners(k), [&](const Voxel& voxel, int axis, const Vec3& /*point*/) {
      if (axis == z_axis) changes.push_back({voxel[0], voxel[1], voxel[2] + 1, faces_down ? 1 : -1});
    });
  }
  std::ranges::sort(changes);
  return changes;
}

}  // namespace

void append_run(std::vector<Run>& runs, const Run& run) {
  const bool continues_last =
      !runs.empty() && runs.back().x == run.x && runs.back().y == run.y && runs.back().to == run.from;
  if (continues_last) {
    runs.back().to = run.to;
  } else {
    runs.push_back(run);
  }
}

VoxelSet::VoxelSet(std::vector<Run> runs) : runs_(std::move(runs)) {
  if (runs_.empty()) return;

  const auto [lowest, highest] = std::ranges::minmax(runs_, {}, &Run::y);
  low_x_ = runs_.front().x;
  low_y_ = lowest.y;
  width_ = runs_.back().x - low_x_ + 1;
  depth_ = highest.y - low_y_ + 1;

  // Count the runs of each column, and sum the counts to find where each starts.
  starts_.assign(static_cast<std::size_t>(width_) * depth_ + 1, 0);
  for (const Run& run : runs_) ++starts_[column_number(run.x, run.y) + 1];
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
}

std::span<const Run> VoxelSet::column(std::int32_t x, std::int32_t y) const {
  if (x < low_x_ || y < low_y_ || x - low_x_ >= width_ || y - low_y_ >= depth_) return {};
  const std::size_t k = column_number(x, y);
  return std::span(runs_).subspan(starts_[k], starts_[k + 1] - starts_[k]);
}

std::optional<std::size_t> VoxelSet::find(const Voxel& voxel) const {
  // Only the first run that ends above the voxel can have it.
  const auto [x, y, z] = voxel;
  const std::span<const Run> runs = column(x, y);
  const auto run = std::ranges::upper_bound(runs, z, {}, &Run::to);
  if (run == runs.end() || run->from > z) return std::nullopt;
  return &*run - runs_.data();
}

bool VoxelSet::is_near(const Vec3& point) const {
  // The cube's corners are at z and z + 1 in four columns.
  const auto [x, y, z] = cube_of(point);
  for (int corner = 0; corner < 4; ++corner) {
    for (const Run& run : column(x + corner % 2, y + corner / 2)) {
      if (run.from <= z + 1 && z < run.to) return true;
    }
  }
  return false;
}

VoxelSet voxelise(const Surface& surface) {
  const std::vector<WindingChange> changes = winding_changes(surface);

  // Go up each column. The voxels between two changes are inside if the winding number there is positive.
  std::vector<Run> runs;
  int winding = 0;
  for (std::size_t k = 0; k + 1 < changes.size(); ++k) {
    const WindingChange& here = changes[k];
    const WindingChange& next = changes[k + 1];
    const bool ends_column = next.x != here.x || next.y != here.y;
    winding = ends_column ? 0 : winding + here.change;
    if (winding > 0 && next.z != here.z) append_run(runs, {here.x, here.y, here.z, next.z});
  }
  return VoxelSet(std::move(runs));
}

}  // namespace cleave::bem
