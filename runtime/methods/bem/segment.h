/// \file
/// Finding the fragments of a cracked body (Hahn 2017, section 6.3).
#pragma once

#include "methods/bem/fine_body.h"

namespace cleave::bem {

/// A body's voxels, in runs that are short enough for each to lie within one fragment.
struct Segments {
  VoxelSet runs;
  std::vector<std::uint32_t> labels;  // the fragment of each run, from 0

  /// Nothing outside the body.
  std::optional<std::uint32_t> fragment_at(const Voxel& voxel) const {
    const std::optional<std::size_t> run = runs.find(voxel);
    return run ? std::optional(labels[*run]) : std::nullopt;
  }
  /// The voxels of each fragment.
  std::vector<VoxelSet> fragments() const;
};

/// Every voxel goes to exactly one fragment.
///
/// Cracks that should meet often leave a spindle, a thin thread of uncut material, which would hold two fragments
/// together. So spindles up to two voxels across hold nothing, and nor do the body's weak balls. A crumb of a few
/// voxels stays with a neighbour.
Segments segment(const FineBody& body);

}  // namespace cleave::bem
