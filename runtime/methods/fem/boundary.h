/// \file
/// The surface of a piece whose cells may be only partly filled.
#pragma once

#include "methods/fem/mesh.h"

namespace cleave::fem {

/// The closed surface of the material, by marching tetrahedra, with its faces labelled as outer or crack.
Surface boundary_of(const Mesh& mesh);

}  // namespace cleave::fem
