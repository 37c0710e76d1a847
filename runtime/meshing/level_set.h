/// \file
/// Level sets and .vdb files, on OpenVDB.
#pragma once

#include <functional>
#include <memory>
#include <string>

#include "mesh/surface.h"

namespace cleave::meshing {

/// The surface at `offset` outside of what the triangles enclose. They may cross and be wound any way; cavities are
/// filled, and details below a voxel are lost.
Surface through_level_set(const Surface& surface, double voxel, double offset);

/// A signed distance, held only within three voxels of its zero.
class LevelSet {
 public:
  /// Empty.
  LevelSet(const std::string& name, double voxel);
  LevelSet(LevelSet&& other) noexcept;
  LevelSet& operator=(LevelSet&& other) noexcept;
  ~LevelSet();

  /// Becomes the solid within a closed surface.
  void set_solid(const Surface& surface);
  /// Gains a sheet, thickened by half a voxel's diagonal on each side so that no grid edge can skip it.
  void add_sheet(const Surface& sheet);
  /// The bytes of a .vdb file.
  std::string file() const;

 private:
  struct Grid;
  std::unique_ptr<Grid> grid_;
};

/// The first grid of floats in the bytes of a .vdb file, interpolated in its own world space.
/// Throws InputError if there is none.
std::function<double(const Vec3&)> read_vdb_field(const std::string& bytes);

}  // namespace cleave::meshing
