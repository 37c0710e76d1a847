/// \file
/// Displacement and stress within a body, from the solution on its boundary.
#pragma once

#include "methods/bem/elastostatics.h"

namespace cleave::bem {

/// Somigliana's identity, after integration by parts. The displacement at a point x is the integral, over the points y
/// of the boundary, of
///
///   U q + M u / (4 pi r) - (z . n) u / (4 pi r^3).
///
///   z, r     x - y, and its length
///   n, u, t  the normal, the displacement and the traction at y
///   M u      Guenter's derivative: grad(u)^T n - div(u) n, with both derivatives taken along the surface
///   q        the density of the single layer: t - 2 mu M u
///   U        Kelvin's solution: ((3 - 4 nu) I + z z^T / r^2) / (16 pi mu (1 - nu) r)
///   mu, nu   the shear modulus and Poisson's ratio
class InteriorField {
 public:
  /// Given the outer surface alone, it is the smooth field in which the cracks lie, without their own singular part.
  /// Given the mesh with the cracks, it is the whole field.
  InteriorField(const Surface& mesh, const Equilibrium& state, const physics::Material& material);

  Vec3 displacement(const Vec3& point) const;
  /// Row i is the gradient of the displacement's component i.
  Mat3 gradient(const Vec3& point) const;
  Mat3 stress(const Vec3& point) const { return material_.stress(gradient(point)); }

 private:
  /// A triangle of the boundary, with the solution on it.
  struct Source {
    mesh::Corners corners;
    Vec3 centre, normal;
    double area;
    double squared_size;  // of its longest edge
    Vec3 displacement;    // u, at the centre
    Mat3 gradient;        // grad(u), along the triangle
    Vec3 guenter;         // M u
    Vec3 density;         // q
    Mat3 curls;           // row i is n x grad(u_i)
  };

  physics::Material material_;
  std::vector<Source> sources_;
};

}  // namespace cleave::bem
