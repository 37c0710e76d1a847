#include "methods/bem/intensity.h"

#include <algorithm>
#include <numbers>

namespace cleave::bem {
namespace {

/// K over the opening, in plane strain.
Vec3 stiffness_at(double distance, const physics::Material& material) {
  const double tearing = material.mu() * std::sqrt(2 * std::numbers::pi / distance) / 4;
  return {tearing / (1 - material.poisson), tearing / (1 - material.poisson), tearing};
}

/// The greatest K_theta of eq. 2.35.
double peak(double opening, double sliding) {
  const double root = opening + std::sqrt(opening * opening + 8 * sliding * sliding);
  if (root <= 0) return 0;
  const double t = -2 * sliding / root;  // tan(theta / 2)
  return (opening - 3 * sliding * t) / ((1 + t * t) * std::sqrt(1 + t * t));
}

}  // namespace

Frame orthonormal(const Frame& frame) {
  const Vec3 forward = normalized(frame.forward);
  return {normalized(frame.normal - dot(frame.normal, forward) * forward), forward};
}

Vec3 intensity_from(const Vec3& opening, double distance, const Frame& frame, const physics::Material& material) {
  const Vec3 k = stiffness_at(distance, material);
  return {k[0] * dot(opening, frame.normal), k[1] * dot(opening, frame.forward), k[2] * dot(opening, frame.tangent())};
}

Vec3 opening_from(const Vec3& intensity, double distance, const Frame& frame, const physics::Material& material) {
  const Vec3 k = stiffness_at(distance, material);
  return (intensity[0] / k[0]) * frame.normal + (intensity[1] / k[1]) * frame.forward +
         (intensity[2] / k[2]) * frame.tangent();
}

Vec3 estimate_intensity(const Mat3& stress, const Frame& frame, double area, double poisson, double compression) {
  const auto [values, vectors] = math::eigensystem(stress);
  // The principal stress that pulls hardest on the crack as it lies, among those within the widest kink.
  double pull = 0;
  Vec3 way = frame.normal;
  for (std::size_t k = 0; k < 3; ++k) {
    const double facing = dot(vectors[k], frame.normal);
    const auto weight = [&](double value) { return value > 0 ? value : -value / compression; };
    if (std::abs(facing) < 0.35 || weight(values[k] * std::abs(facing)) <= weight(pull)) continue;
    pull = values[k] * std::abs(facing);
    way = std::copysign(1.0, facing) * vectors[k];
  }
  const double half = std::tan(std::atan2(-dot(way, frame.forward), dot(way, frame.normal)) / 2);
  const double ratio = half / (2 * half * half - 1);
  const double twist = dot(way, frame.tangent()) / std::hypot(dot(way, frame.tangent()), dot(way, frame.normal));
  // That of a penny, 2 s sqrt(a / pi). The stress has the effect of the free surface in it already.
  const double size =
      2 / std::numbers::pi * std::pow(std::numbers::pi * area, 0.25) * pull / std::sqrt(1 + ratio * ratio);
  return size * Vec3{std::sqrt(1 - twist * twist), ratio, twist * std::sqrt(1 - poisson)};
}

Driving::Driving(const Vec3& intensity, double poisson, double compression) {
  const bool is_crushed =
      intensity[0] < 0 && peak(intensity[0], intensity[1]) < peak(-intensity[0], -intensity[1]) / compression;
  const Vec3 k = (is_crushed ? -1 / compression : 1) * intensity;
  opening = std::sqrt(std::pow(std::max(k[0], 0.0), 2) + k[2] * k[2] / (1 - poisson));
  sliding = k[1];
}

double Driving::effective() const { return std::sqrt(opening * opening + sliding * sliding); }

double Driving::best_angle() const {
  return 2 * std::atan2(-2 * sliding, opening + std::sqrt(opening * opening + 8 * sliding * sliding));
}

double Driving::at_angle(double angle) const {
  const double c = std::cos(angle / 2);
  return c * c * (opening * c - 3 * sliding * std::sin(angle / 2));
}

double Driving::nearest_valid(double wanted, double toughness) const {
  constexpr double widest = 1.3;  // rad, to either side, or a crack could turn back
  double valid = best_angle();
  wanted = std::clamp(wanted, valid - widest, valid + widest);
  if (at_angle(wanted) > toughness) return wanted;
  for (int halving = 0; halving < 6; ++halving) {
    const double middle = (valid + wanted) / 2;
    (at_angle(middle) > toughness ? valid : wanted) = middle;
  }
  return valid;
}

}  // namespace cleave::bem
