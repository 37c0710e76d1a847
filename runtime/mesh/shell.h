/// \file
/// From polygons that know their neighbours to triangles that are a manifold by their indices alone.
#pragma once

#include <functional>

#include "mesh/surface.h"

namespace cleave::mesh {

/// Corners are numbered polygon by polygon, anticlockwise, and each names the side that starts at it.
struct Shell {
  std::vector<std::uint32_t> starts{0};  // of each polygon's corners
  std::vector<int> labels;               // of each polygon
  std::vector<std::uint32_t> opposites;  // of each side
  std::function<Vec3(std::uint32_t corner)> place;
};

/// Corners are one point only if a ring of polygons joins them. Two polygons in one place get the same triangles.
/// Closed parts that are just a few slit faces are left out.
/// `origins`, unless it is null, gets a corner at or beside each point.
Surface triangulate(const Shell& shell, std::vector<std::uint32_t>* origins = nullptr);

}  // namespace cleave::mesh
