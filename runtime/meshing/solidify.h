/// \file
/// From any triangles to the surface of a solid.
#pragma once

#include <optional>
#include <string>

#include "mesh/surface.h"

namespace cleave::meshing {

/// Why the triangles bound no solid as they are, such as "is open"; nothing if they do.
std::optional<std::string> find_flaw(const Surface& surface);

/// Winds each part of a flawless surface outwards, or inwards if it is the wall of a cavity.
Surface wound_outwards(const Surface& surface);

/// A flawless surface through a level set with about this voxel. Holes are capped first, and what then encloses nothing
/// is thickened. Each triangle has the label of the nearest original one. Throws InputError if nothing comes of it.
Surface solidify(const Surface& surface, double voxel, double offset = 0);

}  // namespace cleave::meshing
