#include "meshing/solidify.h"

#include <map>
#include <unordered_map>

#include "math/noise.h"
#include "math/partition.h"
#include "mesh/triangle_tree.h"
#include "meshing/level_set.h"
#include "system/cancellation.h"
#include "system/parallel.h"

namespace cleave::meshing {
namespace {

/// Of a point just inside a triangle, in its longest edges. It is more than rounding can explain.
constexpr double probe_depth = 1e-6;

// The rest were chosen by trial.
constexpr double cluster_side = 0.6;         // in voxels
constexpr double largest_crumb = 2e-3;       // as a share of the whole volume
constexpr std::size_t cover_samples = 2000;  // triangles
constexpr double cover_reach = 2;            // in voxels
constexpr double most_area_missed = 0.03;    // as a share

constexpr int most_grids = 12;
constexpr int grids_before_thickening = 4;
constexpr double voxel_shrinkage = 0.96;  // from one grid to the next
constexpr double thickening = 0.9;        // in voxels: just over half a voxel's diagonal, so no sheet slips through

/// Fans each ring of open edges from its centre.
Surface capped(Surface surface) {
  const std::vector<std::uint32_t> opposite = mesh::opposite_edges(surface);
  std::vector<std::pair<std::uint32_t, std::uint32_t>> open;
  math::Partition rings(surface.points.size());
  for (std::size_t edge = 0; edge < opposite.size(); ++edge) {
    if (opposite[edge] != abi::none) continue;
    const std::uint32_t from = surface.triangles[edge / 3][edge % 3];
    const std::uint32_t to = surface.triangles[edge / 3][(edge + 1) % 3];
    open.emplace_back(from, to);
    rings.join(from, to);
  }

  struct PointSum {
    Vec3 sum{};
    double count = 0;
  };
  std::map<std::uint32_t, PointSum> sums;
  for (const auto& [from, to] : open) {
    PointSum& ring = sums[rings.find(from)];
    ring.sum += surface.points[from];
    ++ring.count;
  }

  for (const auto& [from, to] : open) {
    const PointSum& ring = sums[rings.find(from)];
    surface.points.push_back((1 / ring.count) * ring.sum);
    surface.add({to, from, static_cast<std::uint32_t>(surface.points.size() - 1)});
  }
  return surface;
}

/// Joins the points in each small cube. The level set costs by the triangle, and needs no manifold.
Surface clustered(const Surface& surface, double side) {
  Surface coarse;
  std::unordered_map<std::uint64_t, std::uint32_t> point_of_cube;
  std::vector<std::uint32_t> numbers;
  for (const Vec3& point : surface.points) {
    system::throw_if_cancelled();
    const Vec3 cube{std::floor(point[0] / side), std::floor(point[1] / side), std::floor(point[2] / side)};
    const auto [entry, is_new] = point_of_cube.emplace(math::mix(0, cube), coarse.points.size());
    numbers.push_back(entry->second);
    if (is_new) coarse.points.push_back(point);
  }

  for (const auto& [a, b, c] : surface.triangles) {
    if (numbers[a] != numbers[b] && numbers[b] != numbers[c] && numbers[c] != numbers[a])
      coarse.add({numbers[a], numbers[b], numbers[c]});
  }
  return coarse;
}

/// A level set turns what is thinner than a voxel into crumbs, and leaves bubbles where parts nearly meet.
Surface without_crumbs(const Surface& surface) {
  Surface kept;
  const double whole = std::abs(mesh::volume(surface));
  for (const Surface& part : mesh::components(surface)) {
    if (std::abs(mesh::volume(part)) > largest_crumb * whole) mesh::append(kept, part);
  }
  return kept;
}

/// Whether nearly all of the original lies within the solid, or beside it.
bool covers(const mesh::TriangleTree& solid, const Surface& original, double reach) {
  double missed = 0;
  double sampled = 0;
  for (std::size_t k = 0; k < original.size(); k += 1 + original.size() / cover_samples) {
    const Vec3 centre = mesh::centroid(original.corners(k));
    const double area = norm(mesh::area_vector(original.corners(k)));
    sampled += area;
    if (!solid.nearest(centre, reach) && !solid.contains(centre)) missed += area;
  }
  return missed < most_area_missed * sampled;
}

void copy_nearest_labels(const Surface& original, Surface& solid) {
  if (std::ranges::count(original.labels, 0) == std::ssize(original.labels)) return;

  const mesh::TriangleTree tree(original);
  system::parallel_each(solid.size(), [&](std::size_t k) {
    system::throw_if_cancelled();
    solid.labels[k] = original.labels[tree.nearest(mesh::centroid(solid.corners(k)))->triangle];
  });
}

}  // namespace

Surface wound_outwards(const Surface& surface) {
  std::vector<mesh::TriangleTree> parts;
  for (Surface& part : mesh::components(surface)) parts.emplace_back(std::move(part));

  Surface wound;
  for (const mesh::TriangleTree& tree : parts) {
    system::throw_if_cancelled();
    Surface part = tree.surface();
    const bool faces_outwards = mesh::volume(part) > 0;

    // A part is the wall of a cavity if an odd number of others lie around it.
    const mesh::Corners first = part.corners(0);
    const double height = (faces_outwards ? -probe_depth : probe_depth) * mesh::longest_edge(first);
    const Vec3 probe = mesh::centroid(first) + height * normalized(mesh::area_vector(first));
    const auto lies_around = [&](const mesh::TriangleTree& other) { return &other != &tree && other.contains(probe); };
    const bool is_cavity = std::ranges::count_if(parts, lies_around) % 2 == 1;

    if (faces_outwards == is_cavity) mesh::turn_inside_out(part);
    mesh::append(wound, part);
  }
  return wound;
}

Surface solidify(const Surface& surface, double voxel, double offset) {
  const Surface closed = clustered(capped(surface), cluster_side * voxel);

  // The surface of a level set is not quite a manifold where two sheets share a voxel, so other grids are tried.
  for (int grid = 0; grid < most_grids; ++grid, voxel *= voxel_shrinkage) {
    system::throw_if_cancelled();
    if (grid == grids_before_thickening) offset = std::max(offset, thickening * voxel);
    const mesh::TriangleTree solid(without_crumbs(through_level_set(closed, voxel, offset)));

    // What is missing was thinner than a voxel.
    if (solid.surface().size() == 0 || !covers(solid, surface, cover_reach * voxel + offset)) {
      offset = std::max(offset, thickening * voxel);
      continue;
    }
    if (find_flaw(solid.surface())) continue;

    Surface result = wound_outwards(solid.surface());
    copy_nearest_labels(surface, result);
    return result;
  }
  throw InputError("no solid can be made of its surface, even through a level set");
}

}  // namespace cleave::meshing
