/// \file
/// Even triangles for a surface: its long edges are split, and then the cheapest edges are collapsed.
#pragma once

#include "mesh/surface.h"

namespace cleave::meshing {

/// The area of an equilateral triangle whose side is 1: sqrt(3) / 4.
inline constexpr double unit_triangle_area = 0.433;

/// About this many well-shaped triangles on a closed manifold surface, with the same topology. Creases and the borders
/// between labels stay as far as the count allows. If the input does not cross itself, neither does the result.
Surface remesh(const Surface& surface, std::size_t triangles);

}  // namespace cleave::meshing
