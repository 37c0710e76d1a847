#include "methods/detail/weld_patches.h"

#include <algorithm>

#include "math/partition.h"
#include "mesh/triangle_tree.h"
#include "system/cancellation.h"

namespace cleave::detail {
namespace {

// In gaps. Clipping may have put a corner a gap from where its neighbour has it, so both are wider than one.
constexpr double point_radius = 2;        // of a box round each point; points whose boxes overlap are one
constexpr double farthest_from_edge = 3;  // for a point that counts as on the edge

std::vector<math::Bounds> boxes_round(const std::vector<Vec3>& points, double gap) {
  std::vector<math::Bounds> boxes(points.size());
  std::ranges::transform(points, boxes.begin(),
                         [&](const Vec3& point) { return math::Bounds{point, point}.grown(point_radius * gap); });
  return boxes;
}

/// For each corner of each patch in turn, the number of its point. The numbers first appear in rising order.
std::vector<std::uint32_t> number_corners(const std::vector<Patch>& patches, double gap) {
  std::vector<Vec3> corners;
  for (const Patch& patch : patches) corners.insert(corners.end(), patch.corners.begin(), patch.corners.end());

  const std::vector<math::Bounds> boxes = boxes_round(corners, gap);
  const mesh::BoxTree tree(boxes);
  math::Partition groups(corners.size());
  for (std::uint32_t k = 0; k < corners.size(); ++k) {
    system::throw_if_cancelled();
    const bool is_first_of_group = groups.find(k) == k;
    if (is_first_of_group) tree.overlapping(boxes[k], [&](std::uint32_t other) { groups.join(k, other); });
  }
  return groups.labels();
}

/// Appends the points that lie on the edge between two others, in their order from `start` to `end`.
void append_points_on_edge(std::uint32_t start, std::uint32_t end, const std::vector<Vec3>& points,
                           const mesh::BoxTree& tree, double gap, Outline& outline) {
  // It is measured from its lower point, so that the patches on both sides round alike.
  const std::uint32_t low = std::min(start, end);
  const std::uint32_t high = std::max(start, end);
  const Vec3 edge = points[high] - points[low];

  std::vector<std::pair<double, std::uint32_t>> found;
  tree.overlapping(math::bounds(std::array{points[low], points[high]}), [&](std::uint32_t point) {
    const double share = dot(points[point] - points[low], edge) / dot(edge, edge);
    const bool is_between = point != low && point != high && share > 0 && share < 1;
    if (is_between && norm(points[low] + share * edge - points[point]) < farthest_from_edge * gap) {
      found.emplace_back(start == low ? share : -share, point);
    }
  });

  std::ranges::sort(found);
  for (const auto& [order, point] : found) outline.push_back(point);
}

/// Where a patch is as thin as a needle, its outline goes out and back along one edge: a, b, a. That becomes just a.
void remove_spikes(Outline& outline) {
  std::size_t k = 0;
  while (outline.size() > 2 && k < outline.size()) {
    if (outline[k] != outline[(k + 2) % outline.size()]) {
      ++k;
      continue;
    }

    // Taking one spike away can leave another, so the search starts again.
    std::ranges::rotate(outline, outline.begin() + static_cast<std::ptrdiff_t>(k));
    outline.erase(outline.begin(), outline.begin() + 2);
    k = 0;
  }
  if (outline.size() < 3) outline.clear();
}

}  // namespace

std::vector<Outline> weld_patches(const std::vector<Patch>& patches, double gap, std::vector<Vec3>& points) {
  // Each point lies at the first of the corners that it stands for.
  const std::vector<std::uint32_t> numbers = number_corners(patches, gap);
  auto number = numbers.begin();
  std::vector<Outline> outlines;
  points.clear();
  for (const Patch& patch : patches) {
    Outline& outline = outlines.emplace_back();
    for (const Vec3& corner : patch.corners) {
      if (*number == points.size()) points.push_back(corner);
      if (std::ranges::count(outline, *number) == 0) outline.push_back(*number);
      ++number;
    }
  }

  const mesh::BoxTree tree(boxes_round(points, gap));
  for (Outline& outline : outlines) {
    system::throw_if_cancelled();
    Outline full;
    for (std::size_t k = 0; k < outline.size(); ++k) {
      full.push_back(outline[k]);
      append_points_on_edge(outline[k], outline[(k + 1) % outline.size()], points, tree, gap, full);
    }
    remove_spikes(full);
    outline = std::move(full);
  }
  return outlines;
}

}  // namespace cleave::detail
