#include "meshing/solidify.h"

#include <map>
#include <unordered_map>

#include "math/noise.h"
#include "math/partition.h"
#include "mesh/triangle_tree.h"
#include "meshing/level_set.h"
#include "system/parallel.h"

namespace cleave::meshing {
namespace {

/// Fans each ring of open edges from its centre.
Surface capped(Surface surface) {
  const std::vector<std::uint32_t> opposite = mesh::opposite_edges(surface);
  std::vector<std::pair<std::uint32_t, std::uint32_t>> open;
  math::Partition rings(surface.points.size());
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
    if (numbers.emplace_back(cubes.emplace(math::mix(0, cube), thin.points.size()).first->second) == thin.points.size())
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
  const double whole = std::abs(mesh::volume(surface));
  for (const Surface& part : mesh::components(surface)) {
    if (std::abs(mesh::volume(part)) > 2e-3 * whole) mesh::append(kept, part);
  }
  return kept;
}

/// Whether nearly all of the original lies within the solid, or beside it.
bool covers(const mesh::TriangleTree& solid, const Surface& original, double reach) {
  double missed = 0;
  double all = 0;
  for (std::size_t k = 0; k < original.size(); k += 1 + original.size() / 2000) {
    const Vec3 centre = mesh::centroid(original.corners(k));
    all += norm(mesh::area_vector(original.corners(k)));
    if (!solid.nearest(centre, reach) && !solid.contains(centre))
      missed += norm(mesh::area_vector(original.corners(k)));
  }
  return missed < 0.03 * all;
}

}  // namespace

std::optional<std::string> find_flaw(const Surface& surface) {
  if (std::ranges::count(mesh::opposite_edges(surface), abi::none) > 0) return "is open";
  if (!mesh::is_closed_manifold(surface)) return "is not a manifold";
  if (!mesh::self_intersections(surface).empty()) return "crosses itself";
  for (const Surface& part : mesh::components(surface)) {
    if (std::abs(mesh::volume(part)) < 1e-9 * std::pow(mesh::area(part), 1.5))
      return "has a part that encloses nothing";
  }
  return std::nullopt;
}

Surface wound_outwards(const Surface& surface) {
  std::vector<mesh::TriangleTree> parts;
  for (Surface& part : mesh::components(surface)) parts.emplace_back(std::move(part));
  Surface wound;
  for (const mesh::TriangleTree& tree : parts) {
    Surface part = tree.surface();
    const mesh::Corners first = part.corners(0);
    const Vec3 inward =
        (mesh::volume(part) > 0 ? -1e-6 : 1e-6) * mesh::longest_edge(first) * normalized(mesh::area_vector(first));
    const auto depth = std::ranges::count_if(parts, [&](const mesh::TriangleTree& other) {
      return &other != &tree && other.contains(mesh::centroid(first) + inward);
    });
    if ((mesh::volume(part) > 0) != (depth % 2 == 0)) mesh::turn_inside_out(part);
    mesh::append(wound, part);
  }
  return wound;
}

Surface solidify(const Surface& surface, double voxel, double offset) {
  const Surface closed = thinned(capped(surface), 0.6 * voxel);
  // The surface of a level set is not quite a manifold where two sheets share a voxel, so other grids are tried.
  for (int attempt = 0; attempt < 12; ++attempt, voxel *= 0.96) {
    if (attempt == 4) offset = std::max(offset, 0.9 * voxel);
    const mesh::TriangleTree solid(without_crumbs(through_level_set(closed, voxel, offset)));
    if (solid.surface().size() == 0 || !covers(solid, surface, 2 * voxel + offset)) {
      offset = std::max(offset, 0.9 * voxel);
      continue;
    }
    if (find_flaw(solid.surface())) continue;
    Surface result = wound_outwards(solid.surface());
    if (std::ranges::count(surface.labels, 0) == std::ssize(surface.labels)) return result;
    const mesh::TriangleTree original(surface);
    system::parallel_each(result.size(), [&](std::size_t k) {
      result.labels[k] = surface.labels[original.nearest(mesh::centroid(result.corners(k)))->triangle];
    });
    return result;
  }
  throw InputError("no solid can be made of its surface, even through a level set");
}

}  // namespace cleave::meshing
