/// \file
/// Rules for integrals over a pair of triangles. A triangle ABC is A + x1 (B - A) + x2 (C - B), for 0 <= x2 <= x1 <= 1.
#pragma once

#include <array>
#include <vector>

namespace cleave::bem {

/// The weights are for triangles of unit area. The arrays are padded with weights of zero to whole vectors.
struct PairRule {
  std::vector<double> x1, x2, y1, y2, weights;
  /// The first corner's shape function is this less y1. It is not 1 where the distance from A is integrated exactly.
  double whole = 1;
};

struct Quadrature {
  /// `extra` adds Gauss points along each axis.
  explicit Quadrature(int extra);

  /// For triangles that are apart, by the distance of their centres over the sum of their radii. Null if they are far
  /// enough for three points in each.
  const PairRule* apart(double separation) const;

  /// Sauter and Schwab's, by the number of shared corners, less one. Those come first, in the same order in both.
  std::array<PairRule, 3> touching;
  std::array<PairRule, 3> near;  // nearest first
  double far = 0;                // the separation from which three points will do
};

}  // namespace cleave::bem
