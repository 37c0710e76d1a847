#include "mesh/triangle_tree.h"

#include <algorithm>
#include <numeric>

#include "system/parallel.h"

namespace cleave::mesh {
namespace {

constexpr std::uint32_t leaf_size = 4;      // items
constexpr std::uint32_t axis_samples = 32;  // about so many centres choose the axis along which a node is split
constexpr double slab_slack = 1e-12;        // of a segment's length, so that rounding misses no flat box
constexpr double plane_rounding = 1e-11;    // of a face's size and its distance from the origin

Vec3 nearest_on_segment(const Vec3& a, const Vec3& b, const Vec3& point) {
  const double length = dot(b - a, b - a);
  return length == 0 ? a : a + std::clamp(dot(point - a, b - a) / length, 0.0, 1.0) * (b - a);
}

/// The slab test: from + t way, for t in [0, 1], meets the box if the ranges of t within it along each axis overlap.
bool meets(const math::Bounds& box, const Vec3& from, const Vec3& way) {
  double enter = 0;
  double leave = 1;
  for (std::size_t k = 0; k < 3; ++k) {
    if (way[k] == 0 && (from[k] < box.low[k] || from[k] > box.high[k])) return false;
    if (way[k] == 0) continue;
    const double a = (box.low[k] - from[k]) / way[k];
    const double b = (box.high[k] - from[k]) / way[k];
    enter = std::max(enter, std::min(a, b));
    leave = std::min(leave, std::max(a, b));
  }
  return enter <= leave + slab_slack;
}

std::int64_t orient(const Vec3& a, const Vec3& b, const Vec3& c, const Vec3& d) {
  const std::array<double, 12> points{a[0], a[1], a[2], b[0], b[1], b[2], c[0], c[1], c[2], d[0], d[1], d[2]};
  return abi::cleave_orient_3d(points.data());
}

bool has_edge_through(const Corners& edges, const Corners& face) {
  // Corners within rounding of the plane count as on it, which spares flat regions the exact arithmetic.
  const Vec3 normal = area_vector(face);
  const double noise = plane_rounding * norm(normal) * (longest_edge(face) + norm(face[0]));
  Vec3 heights{};
  std::ranges::transform(edges, heights.begin(), [&](const Vec3& point) {
    const double height = dot(point - face[0], normal);
    return std::abs(height) > noise && std::ranges::count(face, point) == 0 ? height : 0;
  });

  // An edge that crosses the plane goes through the face if it passes all three sides the same way.
  for (std::size_t k = 0; k < 3; ++k) {
    if (heights[k] * heights[(k + 1) % 3] >= 0) continue;
    const auto turn = [&](std::size_t i) { return orient(edges[k], edges[(k + 1) % 3], face[i], face[(i + 1) % 3]); };
    const auto [least, most] = std::minmax({turn(0), turn(1), turn(2)});
    if (least >= 0 || most <= 0) return true;
  }
  return false;
}

}  // namespace

BoxTree::BoxTree(std::vector<math::Bounds> boxes) : items_(boxes.size()), boxes_(std::move(boxes)) {
  if (items_.empty()) return;
  std::iota(items_.begin(), items_.end(), 0);
  std::vector<Vec3> centres(items_.size());
  std::ranges::transform(boxes_, centres.begin(), &math::Bounds::centre);
  nodes_.reserve(items_.size());
  build(0, items_.size(), centres);

  // Store the boxes in the order of the leaves.
  std::vector<math::Bounds> ordered(items_.size());
  std::ranges::transform(items_, ordered.begin(), [&](std::uint32_t item) { return boxes_[item]; });
  boxes_ = std::move(ordered);
}

void BoxTree::build(std::uint32_t from, std::uint32_t to, const std::vector<Vec3>& centres) {
  const std::size_t index = nodes_.size();
  nodes_.emplace_back();
  Node node{.from = from, .to = to};
  if (to - from <= leaf_size) {
    for (std::uint32_t k = from; k < to; ++k) node.box.add(boxes_[items_[k]]);
    nodes_[index] = node;
    return;
  }

  // Split at the median along the longest axis.
  math::Bounds sample;
  for (std::uint32_t k = from; k < to; k += 1 + (to - from) / axis_samples) sample.add(centres[items_[k]]);
  const Vec3 extent = sample.high - sample.low;
  node.axis = std::ranges::max_element(extent) - extent.begin();
  const std::uint32_t middle = (from + to) / 2;
  std::nth_element(items_.begin() + from, items_.begin() + middle, items_.begin() + to,
                   [&](std::uint32_t a, std::uint32_t b) { return centres[a][node.axis] < centres[b][node.axis]; });
  node.split = centres[items_[middle]][node.axis];

  // The first child follows its parent.
  build(from, middle, centres);
  node.second = nodes_.size();
  build(middle, to, centres);
  node.box = nodes_[index + 1].box;
  node.box.add(nodes_[node.second].box);
  nodes_[index] = node;
}

std::vector<math::Bounds> triangle_bounds(const Surface& surface) {
  std::vector<math::Bounds> boxes(surface.size());
  for (std::size_t k = 0; k < surface.size(); ++k) boxes[k] = math::bounds(surface.corners(k));
  return boxes;
}

Vec3 nearest_point(const Corners& triangle, const Vec3& point) {
  const Vec3 normal = area_vector(triangle);
  const double size = dot(normal, normal);

  // The nearest point is on an edge that the point lies outside of, or else it is the point's projection.
  std::optional<Vec3> best;
  for (std::size_t k = 0; k < 3; ++k) {
    const Vec3& a = triangle[k];
    const Vec3& b = triangle[(k + 1) % 3];
    if (size > 0 && dot(cross(b - a, point - a), normal) >= 0) continue;
    const Vec3 on_edge = nearest_on_segment(a, b, point);
    if (!best || dot(on_edge - point, on_edge - point) < dot(*best - point, *best - point)) best = on_edge;
  }
  return best ? *best : point - (dot(point - triangle[0], normal) / size) * normal;
}

std::optional<double> crossing(const Corners& triangle, const Vec3& from, const Vec3& to) {
  const Vec3 normal = area_vector(triangle);
  const double before = dot(from - triangle[0], normal);
  const double after = dot(to - triangle[0], normal);
  if ((before > 0) == (after > 0)) return std::nullopt;

  // The neighbour computes the same number for a common edge, so no segment slips between the two.
  const auto turn = [&](std::size_t k) {
    return dot(to - from, cross(triangle[k] - from, triangle[(k + 1) % 3] - from));
  };
  const auto [least, most] = std::minmax({turn(0), turn(1), turn(2)});
  return least >= 0 || most <= 0 ? std::optional(before / (before - after)) : std::nullopt;
}

TriangleTree::TriangleTree(Surface surface)
    : surface_(std::move(surface)), bounds_(math::bounds(surface_.points)), tree_(triangle_bounds(surface_)) {}

std::optional<Spot> TriangleTree::nearest(const Vec3& point, double reach) const {
  std::optional<Spot> best;
  double least = reach * reach;
  tree_.search(
      point, [&](const math::Bounds& box) { return box.squared_distance(point) <= least; },
      [&](std::uint32_t triangle) {
        const Vec3 found = nearest_point(surface_.corners(triangle), point);
        if (dot(found - point, found - point) > least) return;
        least = dot(found - point, found - point);
        best = Spot{triangle, found, std::sqrt(least)};
      });
  return best;
}

template <class Visit>
void TriangleTree::for_each_hit(const Vec3& from, const Vec3& to, const Visit& visit) const {
  tree_.search(
      from, [&](const math::Bounds& box) { return meets(box, from, to - from); },
      [&](std::uint32_t triangle) {
        if (const std::optional<double> share = crossing(surface_.corners(triangle), from, to)) visit(triangle, *share);
      });
}

std::optional<Spot> TriangleTree::first_hit(const Vec3& from, const Vec3& to) const {
  std::optional<Spot> first;
  for_each_hit(from, to, [&](std::uint32_t triangle, double share) {
    const double distance = share * norm(to - from);
    if (!first || distance < first->distance) first = Spot{triangle, from + share * (to - from), distance};
  });
  return first;
}

bool TriangleTree::contains(const Vec3& point) const {
  if (bounds_.squared_distance(point) > 0) return false;
  constexpr Vec3 skew{0.5331275, 0.7012913, 0.5897369};  // along no edge of a regular mesh
  int winding = 0;
  for_each_hit(point, point + bounds_.diagonal() * skew, [&](std::uint32_t triangle, double /*share*/) {
    winding += dot(area_vector(surface_.corners(triangle)), skew) > 0 ? 1 : -1;
  });
  return winding != 0;
}

bool triangles_cross(const Corners& a, const Corners& b) { return has_edge_through(a, b) || has_edge_through(b, a); }

std::vector<std::uint32_t> self_intersections(const Surface& surface) {
  const std::vector<math::Bounds> boxes = triangle_bounds(surface);
  const BoxTree tree(boxes);
  std::vector<std::vector<std::uint32_t>> partners(surface.size());
  system::parallel_each(surface.size(), [&](std::size_t k) {
    const Corners corners = surface.corners(k);
    tree.overlapping(boxes[k], [&](std::uint32_t other) {
      if (other > k && triangles_cross(corners, surface.corners(other))) partners[k].push_back(other);
    });
  });

  std::vector<std::uint32_t> crossed;
  for (std::uint32_t k = 0; k < surface.size(); ++k) {
    if (!partners[k].empty()) crossed.push_back(k);
    crossed.insert(crossed.end(), partners[k].begin(), partners[k].end());
  }
  std::ranges::sort(crossed);
  crossed.erase(std::ranges::unique(crossed).begin(), crossed.end());
  return crossed;
}

}  // namespace cleave::mesh
