#include "methods/bem/fine_body.h"

#include <algorithm>
#include <utility>

#include "methods/bem/segment.h"
#include "system/cancellation.h"

namespace cleave::bem {
namespace {

/// In voxels: from the grid's origin to the low corner of the body's box. The digits are arbitrary. They keep the grid
/// off every round number, so that no voxel lies exactly on a flat face.
constexpr Vec3 grid_margin{2.4713301, 2.5379113, 2.4138707};

// Weights in the fit of a surface point, where its new planes together weigh 1. They are heuristics.
constexpr double old_planes_weight = 8;          // keeps a point on the outer surface as it slides onto a crack
constexpr double outer_surface_centring = 0.05;  // weak, so that sharp edges stay sharp
constexpr double crack_centring = 0.2;           // stronger, since the normals of swept triangles are noisy

// A point keeps off the walls of its cube, so that those of two cubes never coincide.
constexpr double lowest_in_cube = 0.01;
constexpr double highest_in_cube = 0.99;

Grid grid_for(const Surface& surface, double voxel) {
  return {math::bounds(surface.points).low - voxel * grid_margin, voxel};
}

Surface in_grid_coordinates(const Surface& surface, const Grid& grid) {
  return moved(surface, {(1 / grid.voxel) * identity, grid.to_grid({})});
}

/// Sums over the planes that cross the edges of one cube. Each has a normal n and a point p, relative to the cube.
struct PlaneSums {
  Mat3 quadric{};  // of n n^T
  Vec3 offsets{};  // of n n^T p
  Vec3 points{};   // of p
  double count = 0;

  void add(const Mat3& projector, const Vec3& point) {
    quadric += projector;
    offsets += projector * point;
    points += point;
    count += 1;
  }
};

Mat3 unpacked(const std::array<float, 6>& symmetric) {
  const auto [xx, yy, zz, xy, yz, zx] = symmetric;
  return {xx, xy, zx, xy, yy, yz, zx, yz, zz};
}

std::array<float, 6> packed(const Mat3& symmetric) {
  const auto entry = [&](std::size_t i, std::size_t j) { return static_cast<float>(symmetric[3 * i + j]); };
  return {entry(0, 0), entry(1, 1), entry(2, 2), entry(0, 1), entry(1, 2), entry(2, 0)};
}

}  // namespace

std::array<Voxel, 4> cubes_around(const Voxel& voxel, int axis) {
  const int down_u = down((axis + 1) % 3);
  const int down_v = down((axis + 2) % 3);
  const Voxel behind = neighbour(voxel, down_u);
  return {neighbour(behind, down_v), neighbour(voxel, down_v), voxel, behind};
}

FineBody::FineBody(const Surface& surface, double voxel)
    : grid_(grid_for(surface, voxel)), voxels_(voxelise(in_grid_coordinates(surface, grid_))) {
  unbroken_ = std::make_shared<const VoxelSet>(voxels_);

  // The surface is fitted to where it crosses the edges that lead out of the body.
  const Surface scaled = in_grid_coordinates(surface, grid_);
  std::vector<Crossing> crossings;
  for (std::size_t k = 0; k < scaled.size(); ++k) {
    system::throw_if_cancelled();
    const Vec3 normal = normalized(mesh::area_vector(scaled.corners(k)));
    for_each_crossing(scaled.corners(k), [&](const Voxel& start, int axis, const Vec3& point) {
      const bool leads_out = voxels_.contains(start) != voxels_.contains(neighbour(start, axis));
      if (leads_out) crossings.push_back({start, axis, point, normal});
    });
  }
  fit_surface_points(crossings, Crossed::ByOuterSurface);
}

FineBody::FineBody(const FineBody& parent, VoxelSet voxels)
    : grid_(parent.grid_), unbroken_(parent.unbroken_), voxels_(std::move(voxels)), crack_count_(parent.crack_count_) {}

FineBody::SurfacePoint& FineBody::surface_point(const Voxel& cube) {
  if (point_numbers_[cube] == 0) {
    points_.emplace_back();
    point_cubes_.push_back(cube);
    point_numbers_.set(cube, static_cast<std::int32_t>(points_.size()));
  }
  return points_[point_numbers_[cube] - 1];
}

/// Dual contouring (Ju et al. 2002). Each crossing is a plane, with a normal n and a point p, for the four cubes around
/// its edge. A cube's point x minimises
///
///   mean((n . (x - p))^2) + (x - x0)^T B (x - x0) + c |x - m|^2.
///
/// The second term holds it to the planes that it had before: x0 is where it was, and B is their weighted quadric. The
/// third settles it where the planes leave it free: m is the mean of the points p, and c is the weight of that
/// centring. With A the mean of n n^T, the minimum is where
///
///   (A + B + c I) (x - m) = mean(n n^T p) - A m + B (x0 - m).
void FineBody::fit_surface_points(const std::vector<Crossing>& crossings, Crossed crossed) {
  // Gather the planes of each cube.
  std::vector<std::pair<Voxel, PlaneSums>> cubes;
  meshing::SparseGrid numbers;  // among those, from 1
  for (const Crossing& crossing : crossings) {
    system::throw_if_cancelled();
    const Mat3 projector = outer(crossing.normal, crossing.normal);
    for (const Voxel& cube : cubes_around(crossing.voxel, crossing.axis)) {
      std::int32_t number = numbers[cube];
      if (number == 0) {
        cubes.emplace_back(cube, PlaneSums{});
        number = static_cast<std::int32_t>(cubes.size());
        numbers.set(cube, number);
      }
      cubes[number - 1].second.add(projector, crossing.point - as_point(cube));
    }
  }

  const double centring = crossed == Crossed::ByCracks ? crack_centring : outer_surface_centring;
  for (const auto& [cube, sums] : cubes) {
    system::throw_if_cancelled();
    SurfacePoint& point = surface_point(cube);
    if (point.is_on_crack) continue;

    // A new point has no old planes, so its B is zero.
    const Mat3 old_quadric = old_planes_weight * unpacked(point.quadric);
    const Vec3 old_position{point.position[0], point.position[1], point.position[2]};
    const Mat3 quadric = (1 / sums.count) * sums.quadric;
    const Vec3 mean = (1 / sums.count) * sums.points;
    const Vec3 right_side = (1 / sums.count) * sums.offsets - quadric * mean + old_quadric * (old_position - mean);
    const Vec3 position = mean + inverse(quadric + old_quadric + centring * identity) * right_side;

    for (std::size_t k = 0; k < 3; ++k)
      point.position[k] = static_cast<float>(std::clamp(position[k], lowest_in_cube, highest_in_cube));
    point.quadric = packed(quadric);
    point.is_on_crack = crossed == Crossed::ByCracks;
  }
}

Vec3 FineBody::point_in(const Voxel& cube) const {
  // Where a ligament broke, no plane crosses the cube, and its centre serves.
  const std::int32_t number = point_numbers_[cube];
  const std::array<float, 3> within = number == 0 ? std::array{0.5F, 0.5F, 0.5F} : points_[number - 1].position;
  return grid_.to_rest(as_point(cube) + Vec3{within[0], within[1], within[2]});
}

std::size_t FineBody::bytes() const {
  const std::size_t lists = sizeof(Run) * voxels_.runs().size() + sizeof(CutEdge) * cuts_.size() +
                            sizeof(Crossing) * unfitted_.size() +
                            (sizeof(SurfacePoint) + sizeof(Voxel)) * points_.size();
  return lists + cut_axes_.bytes() + cracked_cubes_.bytes() + point_numbers_.bytes();
}

void FineBody::record_cut(const CutEdge& edge) {
  cuts_.push_back(edge);
  cut_axes_.set(edge.voxel, cut_axes_[edge.voxel] | 1 << edge.axis);
  for (const Voxel& cube : cubes_around(edge.voxel, edge.axis)) {
    if (cracked_cubes_[cube] == no_crack) cracked_cubes_.set(cube, edge.crack);
  }
}

void FineBody::cut(const mesh::Corners& triangle, int crack) {
  const mesh::Corners scaled{grid_.to_grid(triangle[0]), grid_.to_grid(triangle[1]), grid_.to_grid(triangle[2])};
  for_each_crossing(scaled, [&](const Voxel& voxel, int axis, const Vec3& point) {
    if (is_cut(voxel, axis)) return;
    if (!voxels_.contains(voxel) || !voxels_.contains(neighbour(voxel, axis))) return;

    record_cut({voxel, axis, crack});
    unfitted_.push_back({voxel, axis, point, normalized(mesh::area_vector(scaled))});
  });
}

std::vector<FineBody> FineBody::split() && {
  // The points on cracks are fitted before they are handed out, so that neighbouring fragments get the same ones.
  fit_surface_points(std::exchange(unfitted_, {}), Crossed::ByCracks);

  const Segments segments = segment(*this);
  std::vector<FineBody> fragments;
  for (VoxelSet& voxels : segments.fragments()) fragments.push_back(FineBody(*this, std::move(voxels)));

  // A cut between two fragments is now just their surface. One within a fragment is still a crack.
  for (const CutEdge& edge : cuts_) {
    system::throw_if_cancelled();
    const std::optional<std::uint32_t> fragment = segments.fragment_at(edge.voxel);
    if (fragment == segments.fragment_at(neighbour(edge.voxel, edge.axis))) fragments[*fragment].record_cut(edge);
  }

  // A surface point goes to every fragment that has a corner of its cube.
  for (std::size_t k = 0; k < points_.size(); ++k) {
    system::throw_if_cancelled();
    const Voxel& cube = point_cubes_[k];
    std::optional<std::uint32_t> last_served;
    for (int corner = 0; corner < 8; ++corner) {
      const Voxel voxel{cube[0] + corner / 4, cube[1] + corner / 2 % 2, cube[2] + corner % 2};
      const std::optional<std::uint32_t> fragment = segments.fragment_at(voxel);
      if (!fragment || fragment == last_served) continue;
      fragments[*fragment].surface_point(cube) = points_[k];
      last_served = fragment;
    }
  }
  return fragments;
}

}  // namespace cleave::bem
