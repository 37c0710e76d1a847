#pragma once

#include "io/gltf/allowance.h"
#include "io/gltf/scene.h"
#include "mesh/cell_list.h"

namespace cleave::io::gltf {

/// Every placed face, in the order of placements and parts, with the copies of each vertex joined. A placement is an
/// object, and a geometry's name a group. Each index in the scene must be in range.
/// Throws InputError if a placed point is not finite or the allowance does not suffice.
mesh::CellList flatten(Scene scene, Allowance& allowance);

}  // namespace cleave::io::gltf
