#include "geometry/solidify.h"

#include <map>
#include <unordered_map>

#include "geometry/level_set.h"
#include "geometry/noise.h"
#include "geometry/partition.h"
#include "geometry/triangle_tree.h"
#include "system/parallel.h"

namespace cleave::geometry {
namespace {

/// Fans each ring of open edges from its centre.
Surface capped(Surface surface) {
  const std::vector<std::uint32_t> opposite = opposite_edges(surface);
  std::vector<std::pair<std::uint32_t, std::uint32_t>> open;
  Partition rings(surface.points.size());
  for (std::size_t edge = 0; edge < opposite.size(); ++edge) {
    if (opposite[edge] != abi::none) continue;
    const auto [a, b] =
        open.emplace_back(surface.triangles[edge / 3][edge % 3], surface.triangles[edge / 3][(edge + 1) % 3]);
    rings.join(a, b);
  }
  std::map<std::uint32_t, std::pair<Vec3, double>> sums;
  for (const auto& [a, b] : open) {
    sums[rings.find(a)].first += surface.points[a];
    ++sums[rings.find(a)].second;
  }
  for (const auto& [a, b] : open) {
    const auto& [sum, count] = sums[rings.find(a)];
    surface.points.push_back((1 / count) * sum);
    surface.add({b, a, static_cast<std::uint32_t>(surface.points.size() - 1)});
  }
  return surface;
}

/// Joins the points in each small cube. The level set costs by the triangle, and needs no manifold.
Surface thinned(const Surface& surface, double side) {
  Surface thin;
  std::unordered_map<std::uint64_t, std::uint32_t> cubes;
  std::vector<std::uint32_t> numbers;
  for (const Vec3& point : surface.points) {
    const Vec3 cube{std::floor(point[0] / side), std::floor(point[1] / side), std::floor(point[2] / side)};
    if (numbers.emplace_back(cubes.emplace(mix(0, cube), thin.points.size()).first->second) == thin.points.size())
      thin.points.push_back(point);
  }
  for (const auto& [a, b, c] : surface.triangles) {
    if (numbers[a] != numbers[b] && numbers[b] != numbers[c] && numbers[c] != numbers[a])
      thin.add({numbers[a], numbers[b], numbers[c]});
  }
  return thin;
}

/// A level set turns what is thinner than a voxel into crumbs, and leaves bubbles where parts nearly meet.
Surface without_crumbs(const Surface& surface) {
  Surface kept;
  const double whole = std::abs(volume(surface));
  for (const Surface& part : components(surface)) {
    if (std::abs(volume(part)) > 2e-3 * whole) append(kept, part);
  }
  return kept;
}

/// Whether nearly all of the original lies within the solid, or beside it.
bool covers(const TriangleTree& solid, const Surface& original, double reach) {
  double missed = 0;
  double all = 0;
  for (std::size_t k = 0; k < original.size(); k += 1 + original.size() / 2000) {
    const Vec3 centre = centroid(original.corners(k));
    all += norm(area_vector(original.corners(k)));
    if (!solid.nearest(centre, reach) && !solid.contains(centre)) missed += norm(area_vector(original.corners(k)));
  }
  return missed < 0.03 * all;
}

}  // namespace

std::optional<std::string> find_flaw(const Surface& surface) {
  if (std::ranges::count(opposite_edges(surface), abi::none) > 0) return "is open";
  if (!is_closed_manifold(surface)) return "is not a manifold";
  if (!self_intersections(surface).empty()) return "crosses itself";
  for (const Surface& part : components(surface)) {
    if (std::abs(volume(part)) < 1e-9 * std::pow(area(part), 1.5)) return "has a part that encloses nothing";
  }
  return std::nullopt;
}

Surface wound_outwards(const Surface& surface) {
  std::vector<TriangleTree> parts;
  for (Surface& part : components(surface)) parts.emplace_back(std::move(part));
  Surface wound;
  for (const TriangleTree& tree : parts) {
    Surface part = tree.surface();
    const Corners first = part.corners(0);
    const Vec3 inward = (volume(part) > 0 ? -1e-6 : 1e-6) * longest_edge(first) * normalized(area_vector(first));
    const auto depth = std::ranges::count_if(
        parts, [&](const TriangleTree& other) { return &other != &tree && other.contains(centroid(first) + inward); });
    if ((volume(part) > 0) != (depth % 2 == 0)) turn_inside_out(part);
    append(wound, part);
  }
  return wound;
}

Surface solidify(const Surface& surface, double voxel, double offset) {
  const Surface closed = thinned(capped(surface), 0.6 * voxel);
  // The surface of a level set is not quite a manifold where two sheets share a voxel, so other grids are tried.
  for (int attempt = 0; attempt < 12; ++attempt, voxel *= 0.96) {
    if (attempt == 4) offset = std::max(offset, 0.9 * voxel);
    const TriangleTree solid(without_crumbs(through_level_set(closed, voxel, offset)));
    if (solid.surface().size() == 0 || !covers(solid, surface, 2 * voxel + offset)) {
      offset = std::max(offset, 0.9 * voxel);
      continue;
    }
    if (find_flaw(solid.surface())) continue;
    Surface result = wound_outwards(solid.surface());
    if (std::ranges::count(surface.labels, 0) == std::ssize(surface.labels)) return result;
    const TriangleTree original(surface);
    system::parallel_each(result.size(), [&](std::size_t k) {
      result.labels[k] = surface.labels[original.nearest(centroid(result.corners(k)))->triangle];
    });
    return result;
  }
  throw InputError("no solid can be made of its surface, even through a level set");
}

}  // namespace cleave::geometry
