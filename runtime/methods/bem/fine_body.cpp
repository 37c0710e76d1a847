#include "methods/bem/fine_body.h"

#include <algorithm>
#include <utility>

#include "methods/bem/segment.h"

namespace cleave::bem {
namespace {

/// Off every round number, so that no voxel lies on a flat face.
Grid grid_for(const Surface& surface, double voxel) {
  return {math::bounds(surface.points).low - voxel * Vec3{2.4713301, 2.5379113, 2.4138707}, voxel};
}

Surface on_grid(const Surface& surface, const Grid& grid) {
  return moved(surface, {(1 / grid.voxel) * identity, grid.to_grid({})});
}

/// The sums for the point that is nearest to some planes.
struct Planes {
  Mat3 squares{};
  Vec3 heights{}, points{};
  double count = 0;
};

}  // namespace

std::array<Voxel, 4> cubes_around(const Voxel& voxel, int axis) {
  const Voxel behind = step(voxel, (axis + 1) % 3 + 3);
  return {step(behind, (axis + 2) % 3 + 3), step(voxel, (axis + 2) % 3 + 3), voxel, behind};
}

FineBody::FineBody(const Surface& surface, double voxel)
    : grid_(grid_for(surface, voxel)), voxels_(fill(on_grid(surface, grid_))) {
  whole_ = std::make_shared<const VoxelSet>(voxels_);
  const Surface scaled = on_grid(surface, grid_);
  std::vector<Crossing> crossings;
  for (std::size_t k = 0; k < scaled.size(); ++k) {
    const Vec3 normal = normalized(mesh::area_vector(scaled.corners(k)));
    for_each_crossing(scaled.corners(k), [&](const Voxel& at, int axis, const Vec3& point) {
      if (voxels_.contains(at) != voxels_.contains(step(at, axis))) crossings.push_back({at, axis, point, normal});
    });
  }
  fit_points(crossings, false);
}

FineBody::FineBody(const FineBody& parent, VoxelSet voxels)
    : grid_(parent.grid_), whole_(parent.whole_), voxels_(std::move(voxels)), cracks_(parent.cracks_) {}

FineBody::Fit& FineBody::fit_in(const Voxel& cube) {
  if (fit_numbers_[cube] == 0) {
    fits_.emplace_back();
    cubes_.push_back(cube);
    fit_numbers_.set(cube, static_cast<std::int32_t>(fits_.size()));
  }
  return fits_[fit_numbers_[cube] - 1];
}

/// Dual contouring (Ju et al. 2002). A point of the outer surface keeps to that as it slides onto a crack.
void FineBody::fit_points(const std::vector<Crossing>& crossings, bool are_on_cracks) {
  meshing::SparseGrid numbers;
  std::vector<std::pair<Voxel, Planes>> sums;
  for (const Crossing& crossing : crossings) {
    const Mat3 square = outer(crossing.normal, crossing.normal);
    for (const Voxel& cube : cubes_around(crossing.voxel, crossing.axis)) {
      std::int32_t number = numbers[cube];
      if (number == 0) {
        sums.emplace_back(cube, Planes{});
        numbers.set(cube, number = static_cast<std::int32_t>(sums.size()));
      }
      Planes& planes = sums[number - 1].second;
      const Vec3 point = crossing.point - as_point(cube);
      planes = {planes.squares + square, planes.heights + square * point, planes.points + point, planes.count + 1};
    }
  }
  for (const auto& [cube, planes] : sums) {
    Fit& fit = fit_in(cube);
    if (fit.is_on_crack) continue;
    const auto [xx, yy, zz, xy, yz, zx] = fit.squares;
    const Mat3 old = 8.0 * Mat3{xx, xy, zx, xy, yy, yz, zx, yz, zz};
    const Mat3 squares = (1 / planes.count) * planes.squares;
    const Vec3 mean = (1 / planes.count) * planes.points;
    const Vec3 pull = (1 / planes.count) * planes.heights - squares * mean +
                      old * (Vec3{fit.point[0], fit.point[1], fit.point[2]} - mean);
    const Vec3 point = mean + inverse(squares + old + (are_on_cracks ? 0.2 : 0.05) * identity) * pull;
    for (std::size_t k = 0; k < 3; ++k) {
      fit.point[k] = static_cast<float>(std::clamp(point[k], 0.01, 0.99));
      fit.squares[k] = static_cast<float>(squares[4 * k]);
      fit.squares[3 + k] = static_cast<float>(squares[3 * k + (k + 1) % 3]);
    }
    fit.is_on_crack = are_on_cracks;
  }
}

Vec3 FineBody::point_in(const Voxel& cube) const {
  const std::int32_t number = fit_numbers_[cube];
  const std::array<float, 3> within = number == 0 ? std::array{0.5F, 0.5F, 0.5F} : fits_[number - 1].point;
  return grid_.to_rest(as_point(cube) + Vec3{within[0], within[1], within[2]});
}

std::size_t FineBody::bytes() const {
  return sizeof(Run) * voxels_.runs().size() + sizeof(CutEdge) * cuts_.size() + sizeof(Crossing) * fresh_.size() +
         (sizeof(Fit) + sizeof(Voxel)) * fits_.size() + cut_axes_.bytes() + cracked_cubes_.bytes() +
         fit_numbers_.bytes();
}

void FineBody::record(const CutEdge& edge) {
  cuts_.push_back(edge);
  cut_axes_.set(edge.voxel, cut_axes_[edge.voxel] | 1 << edge.axis);
  for (const Voxel& cube : cubes_around(edge.voxel, edge.axis)) {
    if (cracked_cubes_[cube] == 0) cracked_cubes_.set(cube, edge.crack);
  }
}

void FineBody::cut(const mesh::Corners& triangle, int crack) {
  const mesh::Corners scaled{grid_.to_grid(triangle[0]), grid_.to_grid(triangle[1]), grid_.to_grid(triangle[2])};
  for_each_crossing(scaled, [&](const Voxel& voxel, int axis, const Vec3& point) {
    if (is_cut(voxel, axis) || !voxels_.contains(voxel) || !voxels_.contains(step(voxel, axis))) return;
    record({voxel, axis, crack});
    fresh_.push_back({voxel, axis, point, normalized(mesh::area_vector(scaled))});
  });
}

std::vector<FineBody> FineBody::split() && {
  fit_points(std::exchange(fresh_, {}), true);
  const Segments segments = segment(*this);
  std::vector<FineBody> parts;
  for (VoxelSet& voxels : segments.fragments()) parts.push_back(FineBody(*this, std::move(voxels)));
  for (const CutEdge& edge : cuts_) {
    const std::optional<std::uint32_t> part = segments.fragment_at(edge.voxel);
    if (part == segments.fragment_at(step(edge.voxel, edge.axis))) parts[*part].record(edge);
  }
  for (std::size_t k = 0; k < fits_.size(); ++k) {
    std::optional<std::uint32_t> last;
    for (int corner = 0; corner < 8; ++corner) {
      const auto part =
          segments.fragment_at({cubes_[k][0] + corner / 4, cubes_[k][1] + corner / 2 % 2, cubes_[k][2] + corner % 2});
      if (part && std::exchange(last, part) != part) parts[*part].fit_in(cubes_[k]) = fits_[k];
    }
  }
  return parts;
}

}  // namespace cleave::bem
