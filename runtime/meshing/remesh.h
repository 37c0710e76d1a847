#pragma once

#include "mesh/surface.h"

namespace cleave::meshing {

/// About this many well-shaped triangles on a closed manifold surface, with the same topology. Creases and the borders
/// between labels stay as far as the count allows. If the input does not cross itself, neither does the result.
Surface remesh(const Surface& surface, std::size_t triangles);

}  // namespace cleave::meshing
