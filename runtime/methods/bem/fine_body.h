/// \file
/// A piece at the fine resolution: its voxels, and the edges between them that cracks have cut (see voxel_set.h).
///
/// The piece's surface has one point in each cube that it passes through, and the two faces of a crack share theirs. So
/// a crack has no thickness, and no volume is lost in it, as it is in the level sets of Hahn 2017, section 6.2.
#pragma once

#include <memory>

#include "methods/bem/voxel_set.h"

namespace cleave::bem {

/// Cracks are numbered from 1.
inline constexpr int no_crack = 0;

struct CutEdge {
  Voxel voxel{};
  std::int32_t axis = 0;
  std::int32_t crack = no_crack;  // the first that cut it
};

/// Relates the body's rest frame, in m, to the coordinates of the grid.
struct Grid {
  Vec3 origin{};
  double voxel = 1;  // m

  Vec3 to_grid(const Vec3& point) const { return (1 / voxel) * (point - origin); }
  Vec3 to_rest(const Vec3& point) const { return origin + voxel * point; }
};

/// The four cubes around an edge.
std::array<Voxel, 4> cubes_around(const Voxel& voxel, int axis);

/// Points and lengths are in the rest frame, unless they are said not to be. Even reading is for one thread at a time.
class FineBody {
 public:
  /// Fills a closed surface with voxels.
  FineBody(const Surface& surface, double voxel);

  const Grid& grid() const { return grid_; }
  const VoxelSet& voxels() const { return voxels_; }
  /// Whether the body had this voxel before it first broke.
  bool was_solid(const Voxel& voxel) const { return unbroken_->contains(voxel); }
  /// Whether it has the voxel that is nearest to a point.
  bool contains(const Vec3& point) const {
    return voxels_.contains(cube_of(grid_.to_grid(point) + Vec3{0.5, 0.5, 0.5}));
  }
  /// Whether a crack that has come to this point can still cut an edge.
  bool is_near(const Vec3& point) const { return voxels_.is_near(grid_.to_grid(point)); }
  /// The surface's point in a cube.
  Vec3 point_in(const Voxel& cube) const;
  /// About how much memory it takes.
  std::size_t bytes() const;

  const std::vector<CutEdge>& cuts() const { return cuts_; }
  bool is_cut(const Voxel& voxel, int axis) const { return (cut_axes_[voxel] >> axis & 1) != 0; }
  /// The number of the first crack through the cube around a point, or `no_crack`.
  int crack_at(const Vec3& point) const { return cracked_cubes_[cube_of(grid_.to_grid(point))]; }
  int new_crack_number() { return ++crack_count_; }
  /// Cuts every edge within the body that the triangle crosses.
  void cut(const mesh::Corners& triangle, int crack);

  /// At the next split, the material within this ball holds nothing together.
  void weaken(const Vec3& centre, double radius) {
    weak_balls_.emplace_back(grid_.to_grid(centre), radius / grid_.voxel);
  }
  /// Their centres and radii, in the coordinates of the grid.
  const std::vector<std::pair<Vec3, double>>& weak_balls() const { return weak_balls_; }

  /// Its fragments, as segment.h finds them, each with the cracks that end within it.
  std::vector<FineBody> split() &&;

 private:
  /// Where a surface or a crack crosses an edge, in the coordinates of the grid.
  struct Crossing {
    Voxel voxel{};
    int axis = 0;
    Vec3 point{}, normal{};
  };

  /// The surface's point in one cube. There are very many, so they are kept in floats.
  struct SurfacePoint {
    std::array<float, 6> quadric{};   // the mean of n n^T over its planes' normals n: xx, yy, zz, xy, yz, zx
    std::array<float, 3> position{};  // within the cube, from 0 to 1
    bool is_on_crack = false;         // other pieces may share it, so it moves no more
  };

  enum class Crossed { ByOuterSurface, ByCracks };

  /// A fragment, so far with no cuts and no surface points.
  FineBody(const FineBody& parent, VoxelSet voxels);

  void record_cut(const CutEdge& edge);
  void fit_surface_points(const std::vector<Crossing>& crossings, Crossed crossed);
  /// Makes it, if the cube has none yet.
  SurfacePoint& surface_point(const Voxel& cube);

  Grid grid_;
  std::shared_ptr<const VoxelSet> unbroken_;
  VoxelSet voxels_;

  int crack_count_ = 0;
  std::vector<CutEdge> cuts_;
  meshing::SparseGrid cut_axes_;       // at each voxel, a bit for each axis whose edge is cut
  meshing::SparseGrid cracked_cubes_;  // at each cube, what crack_at gives
  std::vector<Crossing> unfitted_;     // by cracks, since the surface points were last fitted
  std::vector<std::pair<Vec3, double>> weak_balls_;

  std::vector<SurfacePoint> points_;
  std::vector<Voxel> point_cubes_;     // the cube of each
  meshing::SparseGrid point_numbers_;  // at each cube, the number of its point, from 1
};

}  // namespace cleave::bem
