/// \file
/// The coarse solution, carried over to the points of fine surfaces for display (Hahn 2017, section 6.4).
#pragma once

#include "methods/bem/coarse_body.h"

namespace cleave::bem {

/// A point moves with the smooth displacement of the body. One on a crack also moves by half the opening, to its own
/// side. The two parts are scaled by the settings `displacement` and `opening`.
class FineDisplacement {
 public:
  /// `coarse` and `model` must outlive it.
  FineDisplacement(const CoarseBody& coarse, const Equilibrium& state, const Model& model);

  /// Moves the points of a surface from contour.h.
  void apply_to(Surface& fine) const;

 private:
  /// `crack_normal` is zero for a point that is on no crack.
  Vec3 at(const Vec3& point, const Vec3& crack_normal) const;

  const Model& model_;
  mesh::TriangleTree mesh_;    // the outer surface and the sheets
  mesh::TriangleTree sheets_;  // the sheets alone, over the same points

  // At each point of the mesh. On the outer surface, both are the displacement.
  std::vector<Vec3> solution_;  // on a sheet, the opening
  std::vector<Vec3> smooth_;    // on a sheet, the mean displacement of its two faces
};

}  // namespace cleave::bem
