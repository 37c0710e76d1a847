/// \file
/// Searches among triangles, or any boxes.
#pragma once

#include <optional>

#include "mesh/surface.h"

namespace cleave::mesh {

/// A hierarchy of bounding boxes over numbered items.
class BoxTree {
 public:
  explicit BoxTree(std::vector<math::Bounds> boxes);

  /// Visits each item whose box passes `wanted`, as do all boxes that hold it. Boxes near `focus` come first.
  template <class Wanted, class Visit>
  void search(const Vec3& focus, const Wanted& wanted, const Visit& visit) const {
    std::array<std::uint32_t, 64> pending;
    std::size_t count = 0;
    if (!nodes_.empty()) pending[count++] = 0;
    while (count > 0) {
      const std::uint32_t index = pending[--count];
      const Node& node = nodes_[index];
      if (!wanted(node.box)) continue;
      if (node.second == 0) {
        for (std::uint32_t k = node.from; k < node.to; ++k) {
          if (wanted(boxes_[k])) visit(items_[k]);
        }
        continue;
      }
      const bool second_first = focus[node.axis] > node.split;
      pending[count++] = second_first ? index + 1 : node.second;
      pending[count++] = second_first ? node.second : index + 1;
    }
  }
  template <class Visit>
  void overlapping(const math::Bounds& box, const Visit& visit) const {
    search(box.low, [&](const math::Bounds& other) { return box.overlaps(other); }, visit);
  }

 private:
  struct Node {
    math::Bounds box;
    double split = 0;
    std::uint32_t axis = 0, from = 0, to = 0;
    std::uint32_t second = 0;  // child; the first follows this node, and a leaf has none
  };
  void build(std::uint32_t from, std::uint32_t to, const std::vector<Vec3>& centres);

  std::vector<Node> nodes_;
  std::vector<std::uint32_t> items_;
  std::vector<math::Bounds> boxes_;  // in the order of items_
};

std::vector<math::Bounds> triangle_bounds(const Surface& surface);
Vec3 nearest_point(const Corners& triangle, const Vec3& point);
/// The share of the way from `from` to `to` at which that segment meets the triangle.
std::optional<double> crossing(const Corners& triangle, const Vec3& from, const Vec3& to);

/// A point on a surface.
struct Spot {
  std::uint32_t triangle = abi::none;
  Vec3 point{};
  double distance = 0;  // from where the search began
};

class TriangleTree {
 public:
  explicit TriangleTree(Surface surface);

  const Surface& surface() const { return surface_; }
  /// Nothing if no point is within `reach`.
  std::optional<Spot> nearest(const Vec3& point, double reach = math::Bounds::huge) const;
  std::optional<Spot> first_hit(const Vec3& from, const Vec3& to) const;
  /// For a closed surface.
  bool contains(const Vec3& point) const;

 private:
  template <class Visit>
  void for_each_hit(const Vec3& from, const Vec3& to, const Visit& visit) const;

  Surface surface_;
  math::Bounds bounds_;
  BoxTree tree_;
};

/// Whether an edge of one passes through the other, by exact predicates. Sharing a corner or an edge is no crossing.
bool triangles_cross(const Corners& a, const Corners& b);
/// The triangles that cross another, in order.
std::vector<std::uint32_t> self_intersections(const Surface& surface);

}  // namespace cleave::mesh
