/// \file
/// Closed surfaces whose measures are known.
#pragma once

#include "mesh/surface.h"

namespace cleave::test {

/// With n by n squares on each side, each of two triangles.
Surface box_surface(const Vec3& low, const Vec3& high, std::uint32_t n = 1);
/// An octahedron, subdivided and blown up: 8 times 4^levels triangles.
Surface ball_surface(double radius, int levels);
Surface torus_surface(double major, double minor, std::uint32_t n);

}  // namespace cleave::test
