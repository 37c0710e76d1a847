#include "methods/detail/patches.h"

#include <algorithm>

#include "mesh/triangle_tree.h"
#include "system/cancellation.h"
#include "system/parallel.h"

namespace cleave::detail {
namespace {

/// Convex, and empty if nothing of it is left.
using Polygon = std::vector<Vec3>;

/// Two triangles can lie against each other only if their normals are opposite to within about 8 degrees.
constexpr double most_facing_cosine = -0.99;
/// In gaps: how far the corners of their common part may be from the second triangle. It allows a gap for each of the
/// two triangles, and one for the clipping.
constexpr double farthest_from_facing = 3;

/// The part of a polygon on the left of the line from a to b, seen from the side that `normal` points to. This is one
/// step of Sutherland and Hodgman's clipping. Corners within `gap` of the line are on it, so no sliver is cut off.
Polygon left_of(const Polygon& polygon, const Vec3& a, const Vec3& b, const Vec3& normal, double gap) {
  const Vec3 left = normalized(cross(normal, b - a));
  const auto height = [&](const Vec3& point) {
    const double distance = dot(point - a, left);
    return std::abs(distance) > gap ? distance : 0;
  };
  if (std::ranges::none_of(polygon, [&](const Vec3& point) { return height(point) > 0; })) return {};

  Polygon kept;
  for (std::size_t k = 0; k < polygon.size(); ++k) {
    const Vec3& start = polygon[k];
    const Vec3& end = polygon[(k + 1) % polygon.size()];
    const double start_height = height(start);
    const double end_height = height(end);

    if (start_height >= 0) kept.push_back(start);
    const bool crosses_line = start_height * end_height < 0;
    if (crosses_line) kept.push_back(start + start_height / (start_height - end_height) * (end - start));
  }
  return kept;
}

/// The part of the first triangle that the second lies against.
Polygon common_part(const mesh::Corners& first, const mesh::Corners& second, double gap) {
  const Vec3 normal = normalized(mesh::area_vector(first));
  if (dot(normal, normalized(mesh::area_vector(second))) > most_facing_cosine) return {};

  // The second turns the other way, so its inside is on the left of its edges taken backwards.
  Polygon part(first.begin(), first.end());
  for (std::size_t k = 0; k < 3; ++k) part = left_of(part, second[(k + 1) % 3], second[k], normal, gap);

  // Clipping looks along the normal, and does not see whether there is a space between the two.
  const auto is_apart = [&](const Vec3& corner) {
    return norm(mesh::nearest_point(second, corner) - corner) > farthest_from_facing * gap;
  };
  return std::ranges::any_of(part, is_apart) ? Polygon() : part;
}

/// What is left of some polygons with this normal, once a triangle that faces them is taken away.
std::vector<Polygon> subtract(std::vector<Polygon> polygons, const mesh::Corners& cover, const Vec3& normal,
                              double gap) {
  std::vector<Polygon> rest;
  for (Polygon& polygon : polygons) {
    // Each edge of the cover cuts off one convex part.
    std::array<Polygon, 3> outside;
    Polygon inside = polygon;
    for (std::size_t k = 0; k < 3; ++k) {
      outside[k] = left_of(inside, cover[k], cover[(k + 1) % 3], normal, gap);
      inside = left_of(inside, cover[(k + 1) % 3], cover[k], normal, gap);
    }

    // A polygon that the cover misses stays in one piece.
    if (inside.empty()) {
      rest.push_back(std::move(polygon));
      continue;
    }
    for (Polygon& part : outside) {
      if (!part.empty()) rest.push_back(std::move(part));
    }
  }
  return rest;
}

std::vector<Patch> patches_of(std::uint32_t triangle, const Surface& all, const mesh::BoxTree& tree, double gap) {
  const mesh::Corners corners = all.corners(triangle);
  const Vec3 normal = normalized(mesh::area_vector(corners));

  std::vector<std::uint32_t> nearby;
  tree.overlapping(math::bounds(corners).grown(gap), [&](std::uint32_t other) { nearby.push_back(other); });
  std::ranges::sort(nearby);

  std::vector<Patch> patches;
  std::vector<Polygon> uncovered{{corners.begin(), corners.end()}};
  for (const std::uint32_t other : nearby) {
    // Both triangles ask in the same order, so that rounding cannot make them disagree.
    Polygon common = common_part(all.corners(std::min(triangle, other)), all.corners(std::max(triangle, other)), gap);
    if (common.empty()) continue;

    if (triangle < other) patches.push_back({std::move(common), triangle, other});
    uncovered = subtract(std::move(uncovered), all.corners(other), normal, gap);
  }

  for (Polygon& polygon : uncovered) patches.push_back({std::move(polygon), triangle});
  return patches;
}

}  // namespace

std::vector<Patch> find_patches(const Surface& triangles, double gap) {
  const mesh::BoxTree tree(triangle_bounds(triangles));
  std::vector<std::vector<Patch>> by_triangle(triangles.size());
  system::parallel_each(triangles.size(), [&](std::size_t k) {
    system::throw_if_cancelled();
    by_triangle[k] = patches_of(k, triangles, tree, gap);
  });

  std::vector<Patch> all;
  for (std::vector<Patch>& patches : by_triangle) std::ranges::move(patches, std::back_inserter(all));
  return all;
}

}  // namespace cleave::detail
