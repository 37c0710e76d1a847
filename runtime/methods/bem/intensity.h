/// \file
/// Stress intensity factors, and where they drive a crack (Hahn 2017, sections 4.5 and 5.1).
///
/// The three factors K_I, K_II and K_III, in Pa m^0.5, give the strength of the singular stress at a crack's front.
/// They are those of opening, of sliding across the front and of tearing along it, and are kept in a Vec3 in that
/// order. mu is the shear modulus, and nu is Poisson's ratio.
#pragma once

#include "physics/material.h"

namespace cleave::bem {

/// The axes at a point of a front. Modes I, II and III move the crack's faces along `normal`, `forward` and `tangent`.
struct FrontFrame {
  Vec3 normal{};   // of the crack
  Vec3 forward{};  // in the crack's plane, into the material ahead

  Vec3 tangent() const { return cross(forward, normal); }
  /// The direction at a kink angle, in radians from `forward` towards `normal`.
  Vec3 direction(double angle) const { return std::sin(angle) * normal + std::cos(angle) * forward; }
};

/// The same axes, of unit length and at right angles. `forward` keeps its direction.
FrontFrame orthonormal(const FrontFrame& frame);

/// Displacement correlation. If the faces are w apart at a distance r behind the front, then in plane strain
///
///   K = mu sqrt(2 pi / r) w / (4 c),   where c is 1 - nu in modes I and II, and 1 in mode III.
///
/// Hahn's eqs. 2.39 and 5.5 hold for the displacement of one face, which is half of this w.
Vec3 intensity_from_opening(const Vec3& opening, double distance, const FrontFrame& frame,
                            const physics::Material& material);
/// Its inverse.
Vec3 opening_from_intensity(const Vec3& intensity, double distance, const FrontFrame& frame,
                            const physics::Material& material);

/// The fast mode's estimate, for a crack of this area, from the stress that there would be without it. The factors are
/// such as to turn the crack across a principal direction of that stress. The material is `compression` times as tough
/// in compression as in tension.
Vec3 estimate_intensity(const Mat3& stress, const FrontFrame& frame, double area, double poisson, double compression);

/// The three factors, reduced to the two that decide how fast a front moves and where it turns. Modes I and III both
/// drive it straight on, so they are merged by their shares of the energy release rate:
///
///   K_I,III^2 = K_I^2 + K_III^2 / (1 - nu).
///
/// Angles are kink angles, as FrontFrame::direction takes them.
class DrivingIntensity {
 public:
  /// A front that fails in compression is treated as one in tension, under the factors -K / `compression`.
  DrivingIntensity(const Vec3& intensity, double poisson, double compression);

  /// K_eff = sqrt(K_I,III^2 + K_II^2). The front moves where this exceeds the toughness (Hahn's eq. 4.7).
  double effective() const;
  /// K_theta = cos^2(theta / 2) (K_I,III cos(theta / 2) - 3 K_II sin(theta / 2)), which is the intensity of the hoop
  /// stress that opens a kink at the angle theta (eq. 4.13).
  double hoop_intensity(double angle) const;
  /// The angle at which K_theta is greatest (eq. 4.10):
  /// tan(theta / 2) = -2 K_II / (K_I,III + sqrt(K_I,III^2 + 8 K_II^2)).
  double kink_angle() const;
  /// The angle nearest to `wanted` at which K_theta exceeds the toughness, or the kink angle if there is none.
  double nearest_valid_angle(double wanted, double toughness) const;

 private:
  double opening_ = 0;  // K_I,III
  double sliding_ = 0;  // K_II
};

}  // namespace cleave::bem
