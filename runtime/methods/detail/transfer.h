/// \file
/// Deformation transfer: moves the detailed pieces as a deforming coarse mesh moves (Chen 2014, section 5).
#pragma once

#include "mesh/cell_list.h"
#include "methods/detail/refine.h"

namespace cleave::detail {

/// The points of each refined piece in one frame of the coarse animation. The frame is a solid mesh with the vector
/// `rest_position` on its points; without that, this throws InputError.
///
/// Each coarse vertex of a piece takes the affine map of the frame's vertex that it then belongs to, and the tree of
/// weights blends those maps. Until a vertex has torn, both sides of the crack get the same map, so it opens no earlier
/// than the coarse one.
std::vector<std::vector<Vec3>> transfer(const Refined& refined, const mesh::CellList& frame);

}  // namespace cleave::detail
