#include "methods/bem/crack.h"

#include <algorithm>
#include <utility>

#include "methods/bem/marker_motion.h"
#include "methods/bem/sheet_extension.h"
#include "system/cancellation.h"

namespace cleave::bem {
namespace {

// The material that is weakened around a front reaches as far as the least of these. They are heuristics.
constexpr double ligament_in_coarse_edges = 0.5;  // what the sheet cannot resolve
constexpr double ligament_in_crack_sizes = 0.2;   // roots of its area, so that a small crack breaks little
constexpr double ligament_in_voxels = 12;         // which bounds the work of segmentation

/// Displacement correlation on each edge of a front, with the opening at the apex of the triangle behind the edge (Hahn
/// 2017, figure 15). A node gets the mean over its two edges, weighted by their lengths.
void correlate_front(Front& front, const Sheet& sheet, const std::function<Vec3(std::uint32_t)>& opening_at,
                     const physics::Material& material) {
  const std::size_t count = front.nodes.size();
  std::vector<double> weights(count, 0);
  for (FrontNode& node : front.nodes) node.intensity = {};

  for (std::size_t k = 0; k < count; ++k) {
    const std::size_t next = (k + 1) % count;
    const FrontNode& a = front.nodes[k];
    const FrontNode& b = front.nodes[next];
    if (!a.is_active || !b.is_active) continue;

    // An apex that is held shut, as when it is on the front itself, says nothing about the intensity.
    const std::uint32_t apex = sheet.apex(a.number, b.number);
    const Vec3 opening = opening_at(apex);
    if (opening == Vec3{}) continue;

    // The apex is behind the front by the triangle's height.
    const Vec3 edge = b.position - a.position;
    const Vec3 twice_area = cross(edge, sheet.mesh().points[apex] - a.position);
    const double length = norm(edge);
    const double height = norm(twice_area) / length;
    const FrontFrame frame = orthonormal({twice_area, cross(edge, twice_area)});
    const Vec3 intensity = intensity_from_opening(opening, height, frame, material);

    for (const std::size_t end : {k, next}) {
      front.nodes[end].intensity += length * intensity;
      weights[end] += length;
    }
  }

  for (std::size_t k = 0; k < count; ++k) {
    if (weights[k] > 0) front.nodes[k].intensity = (1 / weights[k]) * front.nodes[k].intensity;
  }
}

/// Gives a front the nodes that these moves lead to, and adds those that it leaves behind to `passed`.
void replace_nodes(Front& front, const std::vector<NodeMove>& moves, const std::vector<Vec3>& points,
                   std::vector<PassedNode>& passed) {
  std::vector<FrontNode> nodes;
  for (std::size_t k = 0; k < moves.size(); ++k) {
    const auto [from, to, middle] = moves[k];
    if (to != from) passed.push_back({front.nodes[k], norm(points[to] - points[from])});

    const bool is_merged_with_last = !nodes.empty() && nodes.back().number == to;
    if (!is_merged_with_last) nodes.push_back({to, points[to]});
    if (middle) nodes.push_back({*middle, points[*middle]});
  }
  front.nodes = std::move(nodes);

  // If the first edge was contracted, the first marker is no longer an anchor.
  std::ranges::rotate(front.markers, std::ranges::find_if(front.markers, &Marker::is_anchor));
}

}  // namespace

Crack::Crack(const Surface& triangles, CrackOrigin origin, const Model& model, FineBody& body)
    : sheet_(triangles), number_(body.new_crack_number()) {
  std::vector<bool> is_inner(triangles.points.size(), true);
  for (const std::vector<std::uint32_t>& border : sheet_.borders()) {
    Front& front = fronts_.emplace_back();
    for (const std::uint32_t node : border) {
      front.nodes.push_back({node, triangles.points[node]});
      is_inner[node] = false;
    }
    place_markers(front, body, model.voxel);
    update_nodes(front, sheet_);

    if (origin == CrackOrigin::Initiated) {
      for (Marker& marker : front.markers)
        marker.heading = front.nodes[static_cast<std::size_t>(marker.coordinate)].frame.forward;
    }
  }

  for (std::uint32_t node = 0; node < is_inner.size(); ++node) {
    if (is_inner[node]) inner_nodes_.push_back(node);
  }
  add_area_from(0);

  // The cut comes last, or the markers would have found themselves on a crack, and stopped.
  for (std::size_t k = 0; k < triangles.size(); ++k) {
    system::throw_if_cancelled();
    body.cut(triangles.corners(k), number_);
  }
}

void Crack::add_area_from(std::size_t first_triangle) {
  for (std::size_t k = first_triangle; k < sheet_.mesh().size(); ++k)
    area_ += norm(mesh::area_vector(sheet_.mesh().corners(k)));
}

bool Crack::is_active() const {
  return std::ranges::any_of(
      fronts_, [](const Front& front) { return std::ranges::any_of(front.nodes, &FrontNode::is_active); });
}

void Crack::correlate_intensities(const std::function<Vec3(std::uint32_t)>& opening_at,
                                  const physics::Material& material) {
  for (Front& front : fronts_) correlate_front(front, sheet_, opening_at, material);
}

double Crack::advance(double progress, double toughness_factor, const Model& model, FineBody& body, Surface* swept) {
  const Substep substep{model, body, number_, progress, toughness_factor};
  const auto sweep = [&](const mesh::Corners& triangle) {
    body.cut(triangle, number_);
    if (swept == nullptr) return;
    const std::uint32_t first = swept->points.size();
    swept->points.insert(swept->points.end(), triangle.begin(), triangle.end());
    swept->add({first, first + 1, first + 2});
  };

  double longest_move = 0;
  for (Front& front : fronts_) {
    const std::vector<Marker> before = front.markers;
    const double move = move_markers(front, before, substep);
    longest_move = std::max(longest_move, move);

    // Two neighbours sweep a quadrilateral, which has a triangle for each of them that moved.
    for (std::size_t k = 0; k < before.size(); ++k) {
      const std::size_t next = (k + 1) % before.size();
      const Vec3& old_a = before[k].position;
      const Vec3& old_b = before[next].position;
      const Vec3& new_a = front.markers[k].position;
      const Vec3& new_b = front.markers[next].position;
      if (new_a != old_a) sweep({old_a, new_a, new_b});
      if (new_b != old_b) sweep({old_a, new_b, old_b});
    }

    respace_markers(front, model.voxel, sweep);
  }
  return longest_move;
}

std::vector<PassedNode> Crack::extend_sheet(const Model& model) {
  // Decide where the nodes go.
  std::vector<std::vector<NodeMove>> moves;
  std::vector<PassedNode> passed;
  for (Front& front : fronts_) {
    moves.push_back(plan_node_moves(front, sheet_, model));
    replace_nodes(front, moves.back(), sheet_.mesh().points, passed);
  }

  // Fill the strip between the old fronts and the new, whose triangles give the new nodes their frames.
  const std::size_t first_new_triangle = sheet_.mesh().size();
  sheet_.grow(moves, model.module, model.kernels);
  add_area_from(first_new_triangle);
  for (Front& front : fronts_) update_nodes(front, sheet_);

  // The nodes that were left behind can open now.
  for (const PassedNode& each : passed) inner_nodes_.push_back(each.node.number);
  if (!passed.empty()) has_grown_ = true;
  return passed;
}

void Crack::weaken_ligaments(const Model& model, FineBody& body) const {
  const double radius = std::min({ligament_in_coarse_edges * model.crack_edge,
                                  ligament_in_crack_sizes * std::sqrt(area_), ligament_in_voxels * model.voxel});

  // Balls that are half a radius apart make a tube around the part of the front that is still in the body.
  for (const Front& front : fronts_) {
    std::optional<Vec3> last_centre;
    for (const Marker& marker : front.markers) {
      const bool is_due = !last_centre || norm(marker.position - *last_centre) > radius / 2;
      if (!is_due || !body.contains(marker.position)) continue;
      body.weaken(marker.position, radius);
      last_centre = marker.position;
    }
  }
}

void Crack::confine_to(const FineBody& fragment) {
  for (Front& front : fronts_) {
    for (Marker& marker : front.markers) {
      if (!fragment.contains(marker.position)) marker.range = 0;
    }
    update_nodes(front, sheet_);
  }

  // The sheet keeps its triangles outside the fragment, but with no opening they have no effect.
  const Surface& mesh = sheet_.mesh();
  std::erase_if(inner_nodes_, [&](std::uint32_t node) { return !fragment.contains(mesh.points[node]); });

  area_ = 0;
  for (std::size_t k = 0; k < mesh.size(); ++k) {
    if (fragment.contains(mesh::centroid(mesh.corners(k)))) area_ += norm(mesh::area_vector(mesh.corners(k)));
  }
}

}  // namespace cleave::bem
