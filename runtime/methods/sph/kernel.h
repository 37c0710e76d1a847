/// \file
/// Anisotropic kernels (Li 2015, eqs. 4 to 6). G, the smoothing tensor, takes the kernel's ellipsoid to the unit ball.
#pragma once

#include "methods/sph/particles.h"
#include "methods/sph/settings.h"

namespace cleave::sph {

/// W = 15 det(G) (1 - |G r|)^3 / pi.
double kernel_value(const Vec3& offset, const Mat3& smoothing);
Vec3 kernel_gradient(const Vec3& offset, const Mat3& smoothing);

/// For axes as rows, which need not be at right angles.
Mat3 smoothing_tensor(const Mat3& axes, const Vec3& lengths);

/// The radius of a ball that holds some tens of these particles, in m.
double usual_length(const Particles& particles);

/// At a point of a piece. `length` is the usual one of its body.
Mat3 smoothing_at(const KernelShape& shape, const Particles& particles, const Vec3& point, double length);

/// Throws InputError, with a size that would do, unless the shape is positive definite and finds enough neighbours.
void check_kernel(const KernelShape& shape, const Particles& particles, double length);

}  // namespace cleave::sph
