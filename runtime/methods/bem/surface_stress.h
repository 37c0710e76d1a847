/// \file
/// The stress on a body's surface, from the solution there (Hahn 2017, section 4.3).
#pragma once

#include "methods/bem/elastostatics.h"

namespace cleave::bem {

/// The gradient, along a triangle, of a vector field that is linear between its `values` at the corners. Row i is the
/// gradient of component i.
Mat3 surface_gradient(const mesh::Corners& corners, const mesh::Corners& values);
/// That of a solution's displacement on an outer triangle, or of its opening on a crack's.
Mat3 surface_gradient(const Surface& mesh, std::size_t triangle, const Equilibrium& state);

/// In Pa, from the unit normal of a surface, the gradient of the displacement, and the traction.
Mat3 surface_stress(const Vec3& normal, const Mat3& gradient, const Vec3& traction, const physics::Material& material);
/// The same on a triangle of the outer surface.
Mat3 surface_stress(const Surface& outer, std::size_t triangle, const Equilibrium& state,
                    const physics::Material& material);

}  // namespace cleave::bem
