/// \file
/// Anisotropic smoothing kernels (Li et al. 2015, eqs. 4 and 5).
///
/// A kernel weighs the neighbours within an ellipsoid. Its smoothing tensor G, in 1/m, is the symmetric matrix that
/// takes this ellipsoid to the unit ball. For a ball of radius h, G = I / h.
#pragma once

#include "methods/sph/particles.h"
#include "methods/sph/settings.h"

namespace cleave::sph {

/// W = (15 / pi) det(G) (1 - q)^3 in 1/m^3, where q = |G r| for the offset r. It is zero from q = 1 on.
double kernel_value(const Vec3& offset, const Mat3& smoothing);
/// grad W = -(45 / pi) det(G) (1 - q)^2 G^2 r / q, in 1/m^4. It is taken as zero at r = 0.
Vec3 kernel_gradient(const Vec3& offset, const Mat3& smoothing);

/// G for an ellipsoid that reaches these lengths, in m, along the rows of `axes`. They need not be at right angles.
Mat3 smoothing_tensor(const Mat3& axes, const Vec3& lengths);

/// The radius of a ball that holds about 50 of these particles, in m.
double default_smoothing_length(const Particles& particles);

/// G at a point of a piece. `default_length` is that of its body.
Mat3 smoothing_at(const KernelShape& shape, const Particles& particles, const Vec3& point, double default_length);

/// Throws InputError, with a size that would do, unless the shape is positive definite and finds enough neighbours.
void check_kernel(const KernelShape& shape, const Particles& particles, double default_length);

}  // namespace cleave::sph
