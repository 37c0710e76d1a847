#include "methods/fem/crack.h"

#include "math/noise.h"

namespace cleave::fem {
namespace {

Vec3 jitter(std::uint64_t hash) { return 2e-3 * (math::unit_cube_point(hash) - Vec3{0.5, 0.5, 0.5}); }

}  // namespace

Crack::Crack(const Vec3& origin, const Vec3& normal, double size, const Settings& settings, std::uint64_t seed)
    : shape_(settings.crack),
      seed_(math::mix(seed, origin)),
      origin_(origin + size * jitter(seed_)),
      normal_((seed_ % 2 == 0 ? 1 : -1) * normalized(normal + jitter(math::mix(seed_, 1)))),
      length_(settings.crack_size.value_or((shape_ == CrackShape::Sphere ? 0.5 : 0.3) * size)),
      roughness_(settings.roughness),
      height_at_origin_(height({})) {}

/// Over the plane, so that the crack is one sheet however rough it is.
double Crack::height(const Vec3& from_origin) const {
  return roughness_ * length_ *
         math::noise((1 / length_) * (from_origin - dot(from_origin, normal_) * normal_), seed_, 4);
}

double Crack::operator()(const Vec3& point) const {
  const Vec3 offset = point - origin_;
  if (shape_ == CrackShape::Sphere) return norm(offset + length_ * normal_) - length_;
  return dot(offset, normal_) - (shape_ == CrackShape::Noise ? height(offset) - height_at_origin_ : 0);
}

}  // namespace cleave::fem
