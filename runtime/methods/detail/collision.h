/// \file
/// Keeps the triangles of a broken body from passing through each other (Chen 2014, section 4.4). The labels of each
/// surface here are sheets.
#pragma once

#include "methods/detail/triangles.h"

namespace cleave::detail {

/// `targets` are where the surface's points are to move. This shortens, and at last cancels, the moves of the vertices
/// whose triangles would collide, turn over or collapse on the way.
void limit_moves(const Surface& surface, std::span<Vec3> targets);

/// For each triangle, whether it crosses another.
std::vector<bool> crossing_triangles(const Surface& surface);

}  // namespace cleave::detail
