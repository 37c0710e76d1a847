/// \file
/// Approximate convex decomposition: a few convex hulls that stand for a solid, and collide far faster than its
/// triangles would.
#pragma once

#include "mesh/surface.h"

namespace cleave::rigid {

/// One convex part of a solid.
struct Hull {
  std::vector<Vec3> corners;  // m
  double concavity = 0;       // m: how far the hull stands above the solid's surface, in its deepest hollow
};

struct DecompositionSettings {
  double tolerance = 0;  // m: a part of no more concavity than this is not split
  std::size_t most_parts = 1;
  /// For each hull. A solid that was allowed several parts and needs just one gets four times as many.
  std::size_t most_corners = 26;
};

/// Splits the most concave part by a plane, again and again, until all are within the tolerance or there are as many as
/// the settings allow. Slits are ignored.
std::vector<Hull> convex_decomposition(const Surface& surface, const DecompositionSettings& settings);

}  // namespace cleave::rigid
