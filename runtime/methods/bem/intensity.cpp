#include "methods/bem/intensity.h"

#include <algorithm>
#include <numbers>

namespace cleave::bem {
namespace {

/// A crack can turn across a principal direction only if the cosine between that and its normal is at least this. Pure
/// mode II gives the widest kink, whose cosine is 1/3 (Hahn 2017, section 5.1), and this keeps just short of it.
constexpr double least_kink_cosine = 0.35;

/// In radians, to either side of the kink angle. If a toughness field could steer it further, a crack could turn back.
constexpr double widest_deflection = 1.3;
/// These find the end of the valid angles to within 0.02 rad.
constexpr int angle_bisections = 6;

/// K / w for each mode, at a distance behind the front.
Vec3 intensity_per_opening(double distance, const physics::Material& material) {
  const double tearing = material.mu() * std::sqrt(2 * std::numbers::pi / distance) / 4;
  const double in_plane = tearing / (1 - material.poisson);
  return {in_plane, in_plane, tearing};
}

/// The greatest K_theta under modes I and II. With t = tan(theta / 2), K_theta = (K_I - 3 K_II t) / (1 + t^2)^1.5.
double peak_hoop_intensity(double opening, double sliding) {
  const double denominator = opening + std::sqrt(opening * opening + 8 * sliding * sliding);
  if (denominator <= 0) return 0;

  const double t = -2 * sliding / denominator;  // at the kink angle
  return (opening - 3 * sliding * t) / ((1 + t * t) * std::sqrt(1 + t * t));
}

struct PrincipalLoad {
  double traction = 0;  // Pa, on the crack; negative in compression
  Vec3 direction{};     // on the side of the crack's normal
};

/// Among the principal stresses that a crack can turn across, the one that loads it hardest as it lies now.
PrincipalLoad dominant_principal_load(const Mat3& stress, const Vec3& normal, double compression) {
  const auto severity = [&](double traction) { return traction > 0 ? traction : -traction / compression; };
  const auto [values, directions] = math::eigensystem(stress);

  PrincipalLoad dominant{0, normal};
  for (std::size_t k = 0; k < 3; ++k) {
    const double cosine = dot(directions[k], normal);
    if (std::abs(cosine) < least_kink_cosine) continue;

    const double traction = values[k] * std::abs(cosine);
    if (severity(traction) <= severity(dominant.traction)) continue;
    dominant = {traction, std::copysign(1.0, cosine) * directions[k]};
  }
  return dominant;
}

}  // namespace

FrontFrame orthonormal(const FrontFrame& frame) {
  const Vec3 forward = normalized(frame.forward);
  return {normalized(frame.normal - dot(frame.normal, forward) * forward), forward};
}

Vec3 intensity_from_opening(const Vec3& opening, double distance, const FrontFrame& frame,
                            const physics::Material& material) {
  const Vec3 ratio = intensity_per_opening(distance, material);
  return {ratio[0] * dot(opening, frame.normal), ratio[1] * dot(opening, frame.forward),
          ratio[2] * dot(opening, frame.tangent())};
}

Vec3 opening_from_intensity(const Vec3& intensity, double distance, const FrontFrame& frame,
                            const physics::Material& material) {
  const Vec3 ratio = intensity_per_opening(distance, material);
  return (intensity[0] / ratio[0]) * frame.normal + (intensity[1] / ratio[1]) * frame.forward +
         (intensity[2] / ratio[2]) * frame.tangent();
}

/// After Hahn's eqs. 5.2 to 5.4.
Vec3 estimate_intensity(const Mat3& stress, const FrontFrame& frame, double area, double poisson, double compression) {
  const auto [traction, direction] = dominant_principal_load(stress, frame.normal, compression);

  // A kink by theta brings the crack's normal onto that direction. The ratio K_II / K_I,III that causes such a kink is
  // t / (2 t^2 - 1), where t = tan(theta / 2).
  const double theta = std::atan2(-dot(direction, frame.forward), dot(direction, frame.normal));
  const double t = std::tan(theta / 2);
  const double sliding_ratio = t / (2 * t * t - 1);

  // K_eff is that of a penny crack under the traction s, 2 s sqrt(a / pi), where the radius a is sqrt(area / pi). The
  // thesis has the larger factor of an edge crack, but the stress has the effect of the free surface in it already.
  const double effective = 2 / std::numbers::pi * std::pow(std::numbers::pi * area, 0.25) * traction;
  const double opening = effective / std::sqrt(1 + sliding_ratio * sliding_ratio);

  // Modes I and III share K_I,III by how far the direction leans along the front. `twist` is the sine of that angle.
  const double along_front = dot(direction, frame.tangent());
  const double twist = along_front / std::hypot(along_front, dot(direction, frame.normal));
  return opening * Vec3{std::sqrt(1 - twist * twist), sliding_ratio, twist * std::sqrt(1 - poisson)};
}

DrivingIntensity::DrivingIntensity(const Vec3& intensity, double poisson, double compression) {
  // A front that is pressed shut may still kink in tension, by mode II. The failure that is nearer counts.
  const auto [k1, k2, k3] = intensity;
  const bool fails_in_compression = k1 < 0 && peak_hoop_intensity(k1, k2) < peak_hoop_intensity(-k1, -k2) / compression;
  const double scale = fails_in_compression ? -1 / compression : 1;

  const double tearing = scale * k3;
  opening_ = std::sqrt(std::pow(std::max(scale * k1, 0.0), 2) + tearing * tearing / (1 - poisson));
  sliding_ = scale * k2;
}

double DrivingIntensity::effective() const { return std::sqrt(opening_ * opening_ + sliding_ * sliding_); }

double DrivingIntensity::hoop_intensity(double angle) const {
  const double cosine = std::cos(angle / 2);
  return cosine * cosine * (opening_ * cosine - 3 * sliding_ * std::sin(angle / 2));
}

double DrivingIntensity::kink_angle() const {
  return 2 * std::atan2(-2 * sliding_, opening_ + std::sqrt(opening_ * opening_ + 8 * sliding_ * sliding_));
}

double DrivingIntensity::nearest_valid_angle(double wanted, double toughness) const {
  const double best = kink_angle();
  const double allowed = std::clamp(wanted, best - widest_deflection, best + widest_deflection);
  if (hoop_intensity(allowed) > toughness) return allowed;

  // K_theta falls away from the kink angle, so the valid angles end somewhere between the two.
  double valid = best;
  double invalid = allowed;
  for (int bisection = 0; bisection < angle_bisections; ++bisection) {
    const double middle = (valid + invalid) / 2;
    if (hoop_intensity(middle) > toughness) {
      valid = middle;
    } else {
      invalid = middle;
    }
  }
  return valid;
}

}  // namespace cleave::bem
