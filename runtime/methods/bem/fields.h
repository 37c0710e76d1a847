/// \file
/// Displacement and stress within a body and on its surface, from the solution on its boundary.
#pragma once

#include "methods/bem/elastostatics.h"

namespace cleave::bem {

/// The gradient along a triangle of what is linear in it: row i is that of component i.
Mat3 surface_gradient(const mesh::Corners& corners, const mesh::Corners& values);

/// From the strain in the surface and the traction on it (Hahn 2017, eq. 4.6, with the modulus of plane stress).
Mat3 surface_stress(const Vec3& normal, const Mat3& gradient, const Vec3& traction, const physics::Material& material);
Mat3 surface_stress(const Surface& outer, std::size_t triangle, const Equilibrium& state,
                    const physics::Material& material);

/// Somigliana's representation. Over the outer surface alone, it is the field in which the cracks lie, without their
/// own singular part; over all of the assembler's mesh, it is the whole field.
class InteriorField {
 public:
  InteriorField(const Surface& mesh, const Equilibrium& state, const physics::Material& material);

  Vec3 displacement(const Vec3& point) const;
  /// Row i is the gradient of component i.
  Mat3 gradient(const Vec3& point) const;
  Mat3 stress(const Vec3& point) const { return material_.stress(gradient(point)); }

 private:
  struct Source {
    mesh::Corners corners;
    Vec3 centre, normal;
    double area, squared_size;
    Vec3 value;    // of the displacement, at the centre
    Mat3 slope;    // of the displacement
    Vec3 guenter;  // M u
    Vec3 density;  // of the single layer: t - 2 mu M u
    Mat3 curls;    // row i is n x grad(u_i)
  };

  physics::Material material_;
  std::vector<Source> sources_;
};

}  // namespace cleave::bem
