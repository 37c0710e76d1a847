/// \file
/// The surface of a crack, as the zero of a signed distance (Koschier et al. 2014, section 3).
#pragma once

#include <cstdint>

#include "cleave/gmap.h"
#include "methods/fem/settings.h"

namespace cleave::fem {

/// A plane, a rough sheet about that plane, or a sphere that touches it, as the settings say.
class Crack {
 public:
  /// The plane passes through `origin` with this unit normal, but for a seeded error of about a thousandth, so that the
  /// crack meets no vertex or earlier crack exactly. `size` is that of the piece, in m.
  Crack(const Vec3& origin, const Vec3& normal, double size, const Settings& settings, std::uint64_t seed);

  /// In m. For a rough crack it is measured along the plane's normal.
  double signed_distance(const Vec3& point) const;
  const Vec3& origin() const { return origin_; }

 private:
  double noise_height(const Vec3& from_origin) const;

  CrackShape shape_;
  std::uint64_t seed_;
  Vec3 origin_, normal_;
  double length_;            // m: the noise's wavelength, or the sphere's radius
  double roughness_;         // the noise's height over its wavelength
  double height_at_origin_;  // m: taken off, so that a rough crack still passes through its origin
};

}  // namespace cleave::fem
