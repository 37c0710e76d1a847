/// \file
/// From any triangles to the surface of a solid.
#pragma once

#include "mesh/surface.h"
#include "meshing/flaws.h"

namespace cleave::meshing {

/// Winds each part of a flawless surface outwards, or inwards if it is the wall of a cavity.
Surface wound_outwards(const Surface& surface);

/// A flawless surface through a level set with about this voxel. Holes are capped first, and what then encloses nothing
/// is thickened. Each triangle has the label of the nearest original one. Throws InputError if nothing comes of it.
Surface solidify(const Surface& surface, double voxel, double offset = 0);

}  // namespace cleave::meshing
