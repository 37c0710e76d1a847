#include "methods/bem/front.h"

#include <algorithm>

namespace cleave::bem {
namespace {

// In voxels. Half the widest is well above the closest, so that a marker that was just added is not removed again.
constexpr double widest_marker_spacing = 1.6;
constexpr double closest_marker_spacing = 0.5;

/// An edge that has stopped lies along a surface, and says little about where the front is going. With this weight it
/// sets a node's frame only if the node's other edge has stopped too.
constexpr double stopped_edge_weight = 1e-3;

}  // namespace

std::vector<std::size_t> anchors_of(const Front& front) {
  std::vector<std::size_t> anchors;
  for (std::size_t k = 0; k < front.markers.size(); ++k) {
    if (front.markers[k].is_anchor) anchors.push_back(k);
  }
  return anchors;
}

void place_markers(Front& front, const FineBody& body, double voxel) {
  for (std::size_t k = 0; k < front.nodes.size(); ++k) {
    const Vec3& from = front.nodes[k].position;
    const Vec3& to = front.nodes[(k + 1) % front.nodes.size()].position;

    // Every edge gets a marker besides its anchor, at which it can be subdivided.
    const int count = std::max(2, static_cast<int>(std::ceil(norm(to - from) / voxel)));
    for (int i = 0; i < count; ++i) {
      Marker marker{.position = between(from, to, 1.0 * i / count), .is_anchor = i == 0};
      if (!body.is_near(marker.position) || body.crack_at(marker.position) != no_crack) marker.range = 0;
      front.markers.push_back(marker);
    }
  }
}

void update_nodes(Front& front, const Sheet& sheet) {
  const std::vector<std::size_t> anchors = anchors_of(front);
  const std::size_t count = front.nodes.size();
  std::vector<FrontFrame> frame_sums(count);
  for (FrontNode& node : front.nodes) node.is_active = false;

  for (std::size_t k = 0; k < count; ++k) {
    const std::size_t next = (k + 1) % count;

    // The markers of an edge count as evenly spaced along it, wherever they are.
    const std::size_t end_of_markers = next == 0 ? front.markers.size() : anchors[next];
    const std::span markers(&front.markers[anchors[k]], end_of_markers - anchors[k]);
    for (std::size_t i = 0; i < markers.size(); ++i)
      markers[i].coordinate = static_cast<double>(k) + static_cast<double>(i) / static_cast<double>(markers.size());
    const bool is_edge_active = std::ranges::any_of(markers, &Marker::is_active);

    // The edge has the frame of the triangle behind it.
    const FrontNode& a = front.nodes[k];
    const FrontNode& b = front.nodes[next];
    const Vec3 edge = b.position - a.position;
    const Vec3& apex = sheet.mesh().points[sheet.apex(a.number, b.number)];
    const Vec3 normal = normalized(cross(edge, apex - a.position));
    const Vec3 forward = normalized(cross(edge, normal));

    // A node has the mean of its two edges' frames.
    const double weight = is_edge_active ? 1 : stopped_edge_weight;
    for (const std::size_t end : {k, next}) {
      if (is_edge_active) front.nodes[end].is_active = true;
      frame_sums[end].normal += weight * normal;
      frame_sums[end].forward += weight * forward;
    }
  }

  for (std::size_t k = 0; k < count; ++k) front.nodes[k].frame = orthonormal(frame_sums[k]);
}

void respace_markers(Front& front, double voxel, const std::function<void(const mesh::Corners&)>& sweep) {
  const std::vector<Marker>& old = front.markers;
  std::vector<Marker> kept;
  kept.reserve(old.size() + old.size() / 4);

  for (std::size_t k = 0; k < old.size(); ++k) {
    const Marker& marker = old[k];
    const Marker& next = old[(k + 1) % old.size()];

    // Remove one that crowds the one before. The first is an anchor, so there always is one before.
    const bool may_remove = !marker.is_anchor && marker.is_active();
    if (may_remove && norm(marker.position - kept.back().position) < closest_marker_spacing * voxel) {
      sweep({kept.back().position, next.position, marker.position});
      continue;
    }
    kept.push_back(marker);

    // Add one in the middle of a wide gap, unless the front has stopped there.
    if (!marker.is_active() && !next.is_active()) continue;
    if (norm(next.position - marker.position) <= widest_marker_spacing * voxel) continue;
    const bool closes_loop = k + 1 == old.size();
    const double next_coordinate = closes_loop ? static_cast<double>(front.nodes.size()) : next.coordinate;
    kept.push_back({.position = between(marker.position, next.position, 0.5),
                    .heading = between(marker.heading, next.heading, 0.5),
                    .range = std::max(marker.range, next.range),
                    .coordinate = (marker.coordinate + next_coordinate) / 2});
  }
  front.markers = std::move(kept);
}

}  // namespace cleave::bem
