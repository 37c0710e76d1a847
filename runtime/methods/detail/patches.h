/// \file
/// The first step of the overlay: cutting triangles into the parts that another triangle covers, and the parts that
/// none does.
#pragma once

#include "mesh/surface.h"

namespace cleave::detail {

/// A convex part of a triangle.
struct Patch {
  std::vector<Vec3> corners;         // in the same turning order as the triangle's
  std::uint32_t triangle = 0;        // that it is part of
  std::uint32_t facing = abi::none;  // the triangle that lies against all of it, if one does
};

/// Covers the triangles with patches. Where two lie against each other there is one patch for both, which belongs to
/// the one with the lower number. Points that are within about `gap` of a line or a triangle count as on it.
std::vector<Patch> find_patches(const Surface& triangles, double gap);

}  // namespace cleave::detail
