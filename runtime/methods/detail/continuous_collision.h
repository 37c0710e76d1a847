/// \file
/// Continuous collision detection between two triangles (Bridson, Fedkiw and Anderson 2002).
#pragma once

#include "methods/detail/triangles.h"

namespace cleave::detail {

/// Whether a corner of one triangle meets the other, or an edge meets an edge, while every vertex moves straight from
/// its point in `from` to its point in `to`; or whether they cross at the end. What they share is no collision.
bool triangles_collide(const mesh::Triangle& a, const mesh::Triangle& b, std::span<const Vec3> from,
                       std::span<const Vec3> to);

}  // namespace cleave::detail
