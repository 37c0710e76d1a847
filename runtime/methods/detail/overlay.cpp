#include "methods/detail/overlay.h"

#include <algorithm>

#include <numbers>
#include <utility>

#include "math/partition.h"
#include "mesh/triangle_tree.h"
#include "system/parallel.h"

namespace cleave::detail {
namespace {

using mesh::Corners;
using Polygon = std::vector<Vec3>;

/// A convex part of one triangle, and of another that faces it.
struct Patch {
  Polygon corners;
  std::uint32_t source = 0, twin = abi::none;
};

/// The part on the left of the line from a to b, seen from `normal`. Corners within `gap` of the line are on it.
Polygon left_of(const Polygon& polygon, const Vec3& a, const Vec3& b, const Vec3& normal, double gap) {
  const Vec3 left = normalized(cross(normal, b - a));
  const auto height = [&](const Vec3& point) {
    return std::abs(dot(point - a, left)) > gap ? dot(point - a, left) : 0;
  };
  Polygon kept;
  if (std::ranges::none_of(polygon, [&](const Vec3& point) { return height(point) > 0; })) return kept;
  for (std::size_t k = 0; k < polygon.size(); ++k) {
    const Vec3& next = polygon[(k + 1) % polygon.size()];
    const double here = height(polygon[k]);
    if (here >= 0) kept.push_back(polygon[k]);
    if (here * height(next) < 0) kept.push_back(polygon[k] + here / (here - height(next)) * (next - polygon[k]));
  }
  return kept;
}

class Overlayer {
 public:
  Overlayer(const Surface& all, double gap) : all_(all), gap_(gap) {}

  std::optional<Overlay> run() && {
    find_patches();
    weld();
    const mesh::BoxTree points(point_boxes());
    for (std::size_t k = 0; k < patches_.size(); ++k)
      add_triangles(with_points_on_edges(rings_[k], points), patches_[k]);
    return pair_edges() ? std::optional(std::move(result_)) : std::nullopt;
  }

 private:
  Vec3 normal_of(std::uint32_t triangle) const { return normalized(mesh::area_vector(all_.corners(triangle))); }

  /// Wound as the first triangle.
  Polygon common_part(std::uint32_t first, std::uint32_t second) const {
    const Corners a = all_.corners(first);
    const Corners b = all_.corners(second);
    const Vec3 normal = normal_of(first);
    if (dot(normal, normal_of(second)) > -0.99) return {};
    Polygon part(a.begin(), a.end());
    for (std::size_t k = 0; k < 3; ++k) part = left_of(part, b[(k + 1) % 3], b[k], normal, gap_);
    const auto is_off = [&](const Vec3& point) { return norm(mesh::nearest_point(b, point) - point) > 3 * gap_; };
    return std::ranges::any_of(part, is_off) ? Polygon() : part;
  }

  std::vector<Patch> patches_of(std::uint32_t triangle, const mesh::BoxTree& tree) const {
    const Corners corners = all_.corners(triangle);
    std::vector<std::uint32_t> others;
    tree.overlapping(math::bounds(corners).grown(gap_), [&](std::uint32_t other) { others.push_back(other); });
    std::ranges::sort(others);
    std::vector<Patch> patches;
    std::vector<Polygon> uncovered{{corners.begin(), corners.end()}};
    for (const std::uint32_t other : others) {
      Polygon part = common_part(std::min(triangle, other), std::max(triangle, other));
      if (part.empty()) continue;
      if (triangle < other) patches.push_back({std::move(part), triangle, other});
      const Corners cover = all_.corners(other);
      for (Polygon& rest : std::exchange(uncovered, {})) {
        Polygon inside = rest;
        std::vector<Polygon> outside;
        for (std::size_t k = 0; k < 3; ++k) {
          outside.push_back(left_of(inside, cover[k], cover[(k + 1) % 3], normal_of(triangle), gap_));
          inside = left_of(inside, cover[(k + 1) % 3], cover[k], normal_of(triangle), gap_);
        }
        if (inside.empty()) outside = {std::move(rest)};
        std::ranges::copy_if(outside, std::back_inserter(uncovered), [](const Polygon& each) { return !each.empty(); });
      }
    }
    for (Polygon& rest : uncovered) patches.push_back({std::move(rest), triangle});
    return patches;
  }

  void find_patches() {
    const mesh::BoxTree tree(triangle_bounds(all_));
    std::vector<std::vector<Patch>> found(all_.size());
    system::parallel_each(all_.size(), [&](std::size_t k) { found[k] = patches_of(k, tree); });
    for (std::vector<Patch>& patches : found) std::ranges::move(patches, std::back_inserter(patches_));
  }

  std::vector<math::Bounds> point_boxes() const {
    std::vector<math::Bounds> boxes(result_.faces.points.size());
    std::ranges::transform(result_.faces.points, boxes.begin(),
                           [&](const Vec3& point) { return math::Bounds{point, point}.grown(2 * gap_); });
    return boxes;
  }

  void weld() {
    std::vector<Vec3>& points = result_.faces.points;
    for (const Patch& patch : patches_) points.insert(points.end(), patch.corners.begin(), patch.corners.end());
    const std::vector<math::Bounds> boxes = point_boxes();
    const mesh::BoxTree tree(boxes);
    math::Partition same(points.size());
    for (std::uint32_t k = 0; k < points.size(); ++k) {
      if (same.find(k) == k) tree.overlapping(boxes[k], [&](std::uint32_t other) { same.join(k, other); });
    }
    const std::vector<std::uint32_t> numbers = same.labels();
    std::vector<Vec3> kept;
    auto next = numbers.begin();
    for (const Patch& patch : patches_) {
      std::vector<std::uint32_t>& ring = rings_.emplace_back();
      for (const Vec3& corner : patch.corners) {
        if (*next == kept.size()) kept.push_back(corner);
        if (std::ranges::count(ring, *next) == 0) ring.push_back(*next);
        ++next;
      }
    }
    points = std::move(kept);
  }

  /// Empty if the ring has no width.
  std::vector<std::uint32_t> with_points_on_edges(const std::vector<std::uint32_t>& ring,
                                                  const mesh::BoxTree& tree) const {
    const std::vector<Vec3>& at = result_.faces.points;
    std::vector<std::uint32_t> full;
    for (std::size_t k = 0; k < ring.size(); ++k) {
      const auto [a, b] = std::minmax(ring[k], ring[(k + 1) % ring.size()]);
      const Vec3 edge = at[b] - at[a];
      std::vector<std::pair<double, std::uint32_t>> between;
      tree.overlapping(math::bounds(std::array{at[a], at[b]}), [&](std::uint32_t point) {
        const double share = dot(at[point] - at[a], edge) / dot(edge, edge);
        const bool is_on =
            point != a && point != b && share > 0 && share < 1 && norm(at[a] + share * edge - at[point]) < 3 * gap_;
        if (is_on) between.emplace_back(ring[k] == a ? share : -share, point);
      });
      std::ranges::sort(between);
      full.push_back(ring[k]);
      for (const auto& [share, point] : between) full.push_back(point);
    }
    // A needle's tip goes out and back along one edge.
    for (std::size_t k = 0; full.size() > 2 && k < full.size(); ++k) {
      if (full[k] != full[(k + 2) % full.size()]) continue;
      std::ranges::rotate(full, full.begin() + static_cast<std::ptrdiff_t>(k));
      full.erase(full.begin(), full.begin() + 2);
      k = static_cast<std::size_t>(-1);
    }
    return full.size() > 2 ? full : std::vector<std::uint32_t>();
  }

  void add_triangles(const std::vector<std::uint32_t>& ring, const Patch& patch) {
    Surface& faces = result_.faces;
    const auto add = [&](std::uint32_t a, std::uint32_t b, std::uint32_t c) {
      const std::uint32_t number = faces.size();
      faces.add({a, b, c}, all_.labels[patch.source]);
      normals_.push_back(normal_of(patch.source));
      result_.twins.push_back(patch.twin == abi::none ? abi::none : number + 1);
      if (patch.twin == abi::none) return;
      faces.add({a, c, b}, all_.labels[patch.twin]);
      normals_.push_back(-1.0 * normal_of(patch.source));
      result_.twins.push_back(number);
    };
    if (ring.size() == 3) add(ring[0], ring[1], ring[2]);
    if (ring.size() <= 3) return;
    Vec3 sum{};
    for (const std::uint32_t point : ring) sum += faces.points[point];
    faces.points.push_back((1 / static_cast<double>(ring.size())) * sum);
    for (std::size_t k = 0; k < ring.size(); ++k) add(ring[k], ring[(k + 1) % ring.size()], faces.points.size() - 1);
  }

  /// Where a piece meets itself, the next face is the first that a turn about the edge through the material comes to.
  bool pair_edges() {
    const Surface& faces = result_.faces;
    const auto name = [&](std::uint32_t edge, bool backwards) {
      const mesh::Triangle& triangle = faces.triangles[edge / 3];
      const std::array ends{triangle[edge % 3], triangle[(edge + 1) % 3]};
      return std::array{ends[backwards ? 1 : 0], ends[backwards ? 0 : 1],
                        static_cast<std::uint32_t>(faces.labels[edge / 3])};
    };
    std::vector<std::pair<std::array<std::uint32_t, 3>, std::uint32_t>> edges(3 * faces.size());
    for (std::uint32_t edge = 0; edge < edges.size(); ++edge) edges[edge] = {name(edge, false), edge};
    std::ranges::sort(edges);
    result_.opposites.assign(edges.size(), abi::none);
    for (const auto& [own, edge] : edges) {
      const Vec3& normal = normals_[edge / 3];
      const Vec3 along = normalized(faces.points[own[1]] - faces.points[own[0]]);
      double least = math::Bounds::huge;
      for (const auto& [ends, other] :
           std::ranges::equal_range(edges, name(edge, true), {}, [](const auto& entry) { return entry.first; })) {
        const Vec3 across = cross(along, normals_[other / 3]);
        double angle = std::atan2(-dot(across, normal), dot(across, cross(normal, along)));
        if (angle < 0 || other / 3 == result_.twins[edge / 3]) angle += 2 * std::numbers::pi;
        if (angle >= least) continue;
        least = angle;
        result_.opposites[edge] = other;
      }
    }
    return std::ranges::all_of(edges, [&](const auto& entry) {
      const std::uint32_t other = result_.opposites[entry.second];
      return other != abi::none && result_.opposites[other] == entry.second;
    });
  }

  const Surface& all_;
  double gap_;
  std::vector<Patch> patches_;
  std::vector<std::vector<std::uint32_t>> rings_;
  std::vector<Vec3> normals_;  // of the triangles that the faces came from, which are surer than a sliver's own
  Overlay result_;
};

}  // namespace

std::optional<Overlay> overlay(const std::vector<Surface>& pieces) {
  Surface all;
  double cracked = 0;  // the area that the pieces' labels say they share
  for (std::size_t k = 0; k < pieces.size(); ++k) {
    for (std::size_t t = 0; t < pieces[k].size(); ++t) {
      if (pieces[k].labels[t] != outer_face) cracked += norm(mesh::area_vector(pieces[k].corners(t)));
    }
    append(all, pieces[k]);
    std::fill(all.labels.end() - std::ssize(pieces[k].labels), all.labels.end(), static_cast<int>(k));
  }
  const math::Bounds box = math::bounds(all.points);
  // Files of floats, or of six digits, need the wider gaps: a narrow one finds just the faces whose corners are equal.
  std::optional<Overlay> best;
  double most_shared = 0;
  for (const double share : {1e-10, 1e-8, 1e-6, 3e-5}) {
    std::optional<Overlay> result = Overlayer(all, share * box.diagonal()).run();
    if (!result) continue;
    double shared = 0;
    for (std::size_t k = 0; k < result->twins.size(); ++k)
      shared += result->twins[k] != abi::none ? norm(mesh::area_vector(result->faces.corners(k))) : 0;
    if (best && shared <= 1.001 * most_shared) continue;
    best = std::move(result);
    most_shared = shared;
    if (shared >= 0.999 * cracked && cracked > 0) break;
  }
  return best;
}

}  // namespace cleave::detail
