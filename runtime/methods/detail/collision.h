/// \file
/// Keeping the faces from passing through each other.
#pragma once

#include "methods/detail/complex.h"

namespace cleave::detail {

/// Whether a corner of one triangle meets the other, or an edge an edge, as they move straight from `from` to `to`
/// (Bridson, Fedkiw and Anderson 2002).
bool collide(const mesh::Triangle& a, const mesh::Triangle& b, std::span<const Vec3> from, std::span<const Vec3> to);

/// Shortens, and then stops, the moves of the vertices whose triangles would turn over or collide.
void hold_back(const Faces& faces, std::span<const Vec3> from, std::span<Vec3> to);

/// For each face, whether it crosses another.
std::vector<bool> crossing_faces(const Faces& faces, std::span<const Vec3> points);

}  // namespace cleave::detail
