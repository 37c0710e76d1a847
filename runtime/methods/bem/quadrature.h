/// \file
/// Quadrature rules for double integrals over a pair of triangles.
///
/// A point of a triangle ABC has the coordinates (x1, x2), with 0 <= x2 <= x1 <= 1, and lies at
/// A + x1 (B - A) + x2 (C - B). The shape functions of A, B and C are then 1 - x1, x1 - x2 and x2.
#pragma once

#include <array>
#include <vector>

namespace cleave::bem {

/// Pairs of points: (x1, x2) in the target triangle and (y1, y2) in the source triangle. The weights are for triangles
/// of unit area. The arrays are padded, with weights of zero, to a whole number of vector registers.
struct PairRule {
  std::vector<double> x1, x2, y1, y2, weights;
  /// The shape function of the source's first corner is to be taken as `shape_constant - y1`. It differs from 1 only in
  /// the rules for triangles that touch.
  double shape_constant = 1;
};

/// The rules for every kind of pair. The separation of two triangles is the distance between their centres, over the
/// sum of their radii.
struct Quadrature {
  /// `extra_order` adds that many Gauss points along each axis. With any, no pair counts as far.
  explicit Quadrature(int extra_order);

  /// The rule for triangles that share no corner. Null if they are far, and three points in each will do.
  const PairRule* for_separation(double separation) const;

  /// Sauter and Schwab's rules for triangles that share one, two and three corners, where the kernels are singular. The
  /// shared corners must come first, and in the same order in both triangles.
  std::array<PairRule, 3> touching;
  std::array<PairRule, 3> near;  // the rule for the nearest pairs is first
  double far_separation = 0;     // from which a pair is far
};

}  // namespace cleave::bem
