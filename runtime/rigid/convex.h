/// \file
/// Convex parts, which collide far faster than triangles.
#pragma once

#include "mesh/surface.h"

namespace cleave::rigid {

struct Hull {
  std::vector<Vec3> corners;
  double bulge = 0;  // m: how far it stands above the surface in its hollows
};

struct ConvexSettings {
  double tolerance = 0;  // m: how deep within its part's hull the surface may lie
  std::size_t most_parts = 1;
  std::size_t most_corners = 26;
};

/// Splits a solid by planes, always at the part that is least convex. Slits are ignored.
std::vector<Hull> convex_parts(const Surface& surface, const ConvexSettings& settings);

}  // namespace cleave::rigid
