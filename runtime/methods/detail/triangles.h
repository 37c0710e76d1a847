/// \file
/// What every part of this folder assumes about the triangles of a broken body.
#pragma once

#include "mesh/surface.h"

namespace cleave::detail {

/// A *sheet* is a stretch of crack that does not branch. The triangles of a broken body are labelled with the number of
/// their sheet, from 1, or with this if they lie on its exterior.
inline constexpr int exterior_sheet = 0;

inline std::size_t count_crack_triangles(const Surface& surface) {
  return surface.size() - std::ranges::count(surface.labels, exterior_sheet);
}

/// A triangle's corners, when its vertices are at these points.
inline mesh::Corners corners_of(const mesh::Triangle& triangle, std::span<const Vec3> points) {
  return {points[triangle[0]], points[triangle[1]], points[triangle[2]]};
}

}  // namespace cleave::detail
