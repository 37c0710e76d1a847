/// \file
/// Stress intensity factors, and where they take a crack (Hahn 2017, sections 4.5 and 5.1).
#pragma once

#include "physics/material.h"

namespace cleave::bem {

/// At a point of a front. K_I, K_II and K_III open the crack along these three.
struct Frame {
  Vec3 normal{}, forward{};

  Vec3 tangent() const { return cross(forward, normal); }
};
/// Of unit length and at right angles.
Frame orthonormal(const Frame& frame);

/// From the full opening at a distance behind the front, and back.
Vec3 intensity_from(const Vec3& opening, double distance, const Frame& frame, const physics::Material& material);
Vec3 opening_from(const Vec3& intensity, double distance, const Frame& frame, const physics::Material& material);

/// Eqs. 5.2 to 5.4: the factors that turn a crack of this area across a principal direction of the stress in which it
/// lies.
Vec3 estimate_intensity(const Mat3& stress, const Frame& frame, double area, double poisson, double compression);

/// The factors as propagation sees them.
struct Driving {
  /// `compression` is how much tougher the material is under that.
  Driving(const Vec3& intensity, double poisson, double compression);

  /// Eq. 4.7.
  double effective() const;
  /// Eq. 4.10, from `forward` towards `normal`.
  double best_angle() const;
  /// Eq. 4.13.
  double at_angle(double angle) const;
  /// The angle nearest to `wanted` at which the crack can still overcome this toughness.
  double nearest_valid(double wanted, double toughness) const;

  double opening = 0;  // K_I and K_III together
  double sliding = 0;  // K_II
};

}  // namespace cleave::bem
