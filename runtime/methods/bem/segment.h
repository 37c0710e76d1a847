/// \file
/// Finding fragments (Hahn 2017, section 6.3).
#pragma once

#include "methods/bem/fine_body.h"

namespace cleave::bem {

/// A body's voxels in short runs, each within one fragment.
struct Segments {
  VoxelSet runs;
  std::vector<std::uint32_t> labels;  // the fragment of each run, from 0

  std::optional<std::uint32_t> fragment_at(const Voxel& voxel) const {
    const std::optional<std::size_t> run = runs.find(voxel);
    return run ? std::optional(labels[*run]) : std::nullopt;
  }
  std::vector<VoxelSet> fragments() const;
};

/// Cracks are first thickened and widened by a voxel, which breaks spindles up to two voxels across. The fragments that
/// are left then grow back through the edges that are not cut. Crumbs of a few voxels stay with a neighbour.
Segments segment(const FineBody& body);

}  // namespace cleave::bem
