/// \file
/// The fine geometry of a piece: voxels, and the edges between them that cracks have cut. Its surface has a point in
/// each cube of the grid that it passes through, which both sides of a crack share. So no gap opens, and no volume is
/// lost.
#pragma once

#include <memory>

#include "methods/bem/voxel_set.h"

namespace cleave::bem {

/// The edge from a voxel up an axis.
struct CutEdge {
  Voxel voxel{};
  std::int32_t axis = 0;
  std::int32_t crack = 0;
};

struct Grid {
  Vec3 origin{};
  double voxel = 1;  // m

  Vec3 to_grid(const Vec3& point) const { return (1 / voxel) * (point - origin); }
  Vec3 to_rest(const Vec3& point) const { return origin + voxel * point; }
};

class FineBody {
 public:
  FineBody(const Surface& surface, double voxel);

  const Grid& grid() const { return grid_; }
  const VoxelSet& voxels() const { return voxels_; }
  const std::vector<CutEdge>& cuts() const { return cuts_; }
  bool is_cut(const Voxel& voxel, int axis) const { return (cut_axes_[voxel] >> axis & 1) != 0; }
  /// Whether the body had this voxel before it broke.
  bool was_solid(const Voxel& voxel) const { return whole_->contains(voxel); }
  /// Whether a crack that has come to this point can still cut an edge.
  bool is_near(const Vec3& point) const { return voxels_.is_near(grid_.to_grid(point)); }
  bool contains(const Vec3& point) const {
    return voxels_.contains(cube_of(grid_.to_grid(point) + Vec3{0.5, 0.5, 0.5}));
  }
  /// The number of the first crack through the cube around a point, or 0.
  int crack_at(const Vec3& point) const { return cracked_cubes_[cube_of(grid_.to_grid(point))]; }
  /// The surface's point in a cube.
  Vec3 point_in(const Voxel& cube) const;
  std::size_t bytes() const;

  /// From 1.
  int new_crack_number() { return ++cracks_; }
  void cut(const mesh::Corners& triangle, int crack);
  /// At the next split, the material within this ball holds nothing together.
  void weaken(const Vec3& centre, double radius) {
    weak_balls_.emplace_back(grid_.to_grid(centre), radius / grid_.voxel);
  }
  /// In voxels.
  const std::vector<std::pair<Vec3, double>>& weak_balls() const { return weak_balls_; }
  /// Its fragments, with the cracks that end within them. Spindles are broken.
  std::vector<FineBody> split() &&;

 private:
  /// A point near some planes, relative to its cube.
  struct Fit {
    std::array<float, 6> squares{};  // of the normals
    std::array<float, 3> point{};
    bool is_on_crack = false;  // other pieces may share it, so it moves no more
  };
  struct Crossing {
    Voxel voxel{};
    int axis = 0;
    Vec3 point{}, normal{};
  };

  FineBody(const FineBody& parent, VoxelSet voxels);
  void record(const CutEdge& edge);
  void fit_points(const std::vector<Crossing>& crossings, bool are_on_cracks);
  Fit& fit_in(const Voxel& cube);

  Grid grid_;
  std::shared_ptr<const VoxelSet> whole_;
  VoxelSet voxels_;
  std::vector<CutEdge> cuts_;
  std::vector<Crossing> fresh_;  // by cracks, since the points were fitted
  std::vector<std::pair<Vec3, double>> weak_balls_;
  int cracks_ = 0;
  std::vector<Fit> fits_;
  std::vector<Voxel> cubes_;  // of the fits
  meshing::SparseGrid cut_axes_, cracked_cubes_, fit_numbers_;
};

/// The four cubes around an edge.
std::array<Voxel, 4> cubes_around(const Voxel& voxel, int axis);

}  // namespace cleave::bem
