#include "rigid/hertz.h"

#include <numbers>

namespace cleave::rigid {
namespace {

/// Twice the integral of (1 - x^(5/2))^(-1/2) from 0 to 1: the time to press in and spring back, over d / v.
constexpr double hertz_duration_factor = 2.94328;

/// The points on the circle over which a curvature is measured.
constexpr int curvature_probes = 8;
/// Of the circle's radius. At a sharp tip the gap nears that radius, where the curvature would be infinite.
constexpr double widest_gap_share = 0.7;

}  // namespace

// The two bodies act as one sphere on a rigid plane, with the effective mass m, modulus E and radius R:
//
//     1/m = 1/m_a + 1/m_b,    1/E = compliance_a + compliance_b,    1/R = curvature_a + curvature_b.
//
// At an indentation x the force is (4/3) E sqrt(R) x^(3/2). Its work has taken all the energy of an approach at the
// speed v when x reaches
//
//     d = (15 m v^2 / (16 E sqrt(R)))^(2/5).
//
// The contact then has the radius sqrt(R d).
HertzImpact hertz_impact(const ContactBody& a, const ContactBody& b, double speed) {
  const double mass = 1 / (a.inverse_mass + b.inverse_mass);
  const double compliance = a.compliance + b.compliance;
  const double radius = 1 / (a.curvature + b.curvature);

  const double indentation = std::pow(15 * mass * speed * speed * compliance / (16 * std::sqrt(radius)), 0.4);
  return {.duration = hertz_duration_factor * indentation / speed, .radius = std::sqrt(radius * indentation)};
}

// Take a point on the tangent plane of a sphere of radius R, at a distance r from where they touch. Its gap g to the
// sphere obeys (R + g)^2 = R^2 + r^2, so the curvature is 1/R = 2 g / (r^2 - g^2).
double curvature_near(const mesh::TriangleTree& surface, const Vec3& point, const Vec3& normal, double reach) {
  const Vec3 centre = surface.nearest(point)->point;
  const Vec3 tangent = math::any_normal(normal);
  const Vec3 bitangent = cross(normal, tangent);

  // The mean gap round the circle. It is negative where the surface rises above the plane.
  double gap = 0;
  for (int k = 0; k < curvature_probes; ++k) {
    const double angle = 2 * std::numbers::pi * k / curvature_probes;
    const Vec3 probe = centre + reach * (std::cos(angle) * tangent + std::sin(angle) * bitangent);
    const double sign = surface.contains(probe) ? -1 : 1;
    gap += surface.nearest(probe)->distance * sign / curvature_probes;
  }

  gap = std::clamp(gap, 0.0, widest_gap_share * reach);
  return 2 * gap / (reach * reach - gap * gap);
}

}  // namespace cleave::rigid
