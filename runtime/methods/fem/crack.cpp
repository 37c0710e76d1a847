#include "methods/fem/crack.h"

#include "math/noise.h"

namespace cleave::fem {
namespace {

/// The width of the range over which each coordinate of the normal is disturbed, and of the origin in units of the
/// piece's size. It is far above rounding, and too small to see.
constexpr double jitter_width = 2e-3;

// The defaults of `crack_size`, as shares of the piece's size, and the noise's detail. Chosen for their looks.
constexpr double default_sphere_radius = 0.5;
constexpr double default_wavelength = 0.3;
constexpr int noise_octaves = 4;

Vec3 jitter(std::uint64_t hash) { return jitter_width * (math::unit_cube_point(hash) - Vec3{0.5, 0.5, 0.5}); }

/// A principal direction has no sign, so the seed chooses one. That decides to which side a sphere curves.
Vec3 disturbed_normal(const Vec3& normal, std::uint64_t seed) {
  const double sign = seed % 2 == 0 ? 1 : -1;
  return sign * normalized(normal + jitter(math::mix(seed, 1)));
}

double length_of(const Settings& settings, double size) {
  const double share = settings.crack == CrackShape::Sphere ? default_sphere_radius : default_wavelength;
  return settings.crack_size.value_or(share * size);
}

}  // namespace

Crack::Crack(const Vec3& origin, const Vec3& normal, double size, const Settings& settings, std::uint64_t seed)
    : shape_(settings.crack),
      seed_(math::mix(seed, origin)),
      origin_(origin + size * jitter(seed_)),
      normal_(disturbed_normal(normal, seed_)),
      length_(length_of(settings, size)),
      roughness_(settings.roughness),
      height_at_origin_(noise_height({})) {}

/// The noise is a height field over the plane, so that the crack is one sheet however rough it is.
double Crack::noise_height(const Vec3& from_origin) const {
  const Vec3 in_plane = from_origin - dot(from_origin, normal_) * normal_;
  return roughness_ * length_ * math::noise((1 / length_) * in_plane, seed_, noise_octaves);
}

double Crack::signed_distance(const Vec3& point) const {
  const Vec3 offset = point - origin_;

  // The sphere's centre lies one radius behind the origin.
  if (shape_ == CrackShape::Sphere) return norm(offset + length_ * normal_) - length_;

  const double height = shape_ == CrackShape::Noise ? noise_height(offset) - height_at_origin_ : 0;
  return dot(offset, normal_) - height;
}

}  // namespace cleave::fem
