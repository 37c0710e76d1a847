#include "rigid/impact.h"

#include <numbers>

namespace cleave::rigid {

/// d = (15 m v^2 / (16 E sqrt(R)))^(2/5) is the closest approach, for the effective mass, modulus and radius.
Hertz hertz_impact(const ContactBody& a, const ContactBody& b, double speed) {
  const double radius = 1 / (a.curvature + b.curvature);
  const double mass = 1 / (a.inverse_mass + b.inverse_mass);
  const double approach =
      std::pow(15 * mass * speed * speed * (a.compliance + b.compliance) / (16 * std::sqrt(radius)), 0.4);
  return {2.94328 * approach / speed, std::sqrt(radius * approach)};
}

/// A point of the tangent plane, at r from where it touches a sphere, is g above it: R = (r^2 - g^2) / (2 g).
double curvature_near(const mesh::TriangleTree& surface, const Vec3& point, const Vec3& normal, double reach) {
  constexpr int probes = 8;
  const Vec3 foot = surface.nearest(point)->point;
  const Vec3 u = math::any_normal(normal);
  double gap = 0;
  for (int k = 0; k < probes; ++k) {
    const double angle = 2 * std::numbers::pi * k / probes;
    const Vec3 probe = foot + reach * (std::cos(angle) * u + std::sin(angle) * cross(normal, u));
    gap += surface.nearest(probe)->distance * (surface.contains(probe) ? -1 : 1) / probes;
  }
  gap = std::clamp(gap, 0.0, 0.7 * reach);
  return 2 * gap / (reach * reach - gap * gap);
}

const Blow* main_blow(const std::vector<Blow>& blows, double resting_speed) {
  const Blow* main = nullptr;
  for (const Blow& blow : blows) {
    if (blow.speed > resting_speed && (main == nullptr || norm(blow.impulse) > norm(main->impulse))) main = &blow;
  }
  return main;
}

physics::Impact resting_impact(const std::vector<Blow>& blows, double dt) {
  physics::Impact impact{.duration = dt, .is_resting = true};
  for (const Blow& blow : blows) impact.contacts.push_back({blow.point, (1 / dt) * blow.impulse});
  return impact;
}

physics::Impact sudden_impact(const std::vector<Blow>& blows, double resting_speed, const ContactBody& own,
                              const ContactBody& other) {
  const Blow& main = *main_blow(blows, resting_speed);
  physics::Impact impact;
  double sudden = 0;
  double resting = 0;
  double from_other = 0;
  for (const Blow& blow : blows) {
    (blow.speed > resting_speed ? sudden : resting) += norm(blow.impulse);
    if (blow.speed > resting_speed) impact.energy += dot(blow.impulse, blow.normal) * blow.speed / 2;
    if (blow.other == main.other) from_other += dot(blow.impulse, blow.normal);
  }
  // More mass may stand behind the two bodies than their own; the impulse tells.
  const double own_mass = 1 / (own.inverse_mass + other.inverse_mass);
  const double mass = std::max(std::isfinite(own_mass) ? own_mass : 0, from_other / (2 * main.speed));
  const Hertz hertz =
      hertz_impact({1 / mass, own.compliance, own.curvature}, {0, other.compliance, other.curvature}, main.speed);
  impact.duration = hertz.duration;
  for (const Blow& blow : blows) {
    // Supports answer the blow within its short time. The rest of their impulse is a whole step's weight.
    const double share = blow.speed > resting_speed ? 1 : std::min(1.0, sudden / resting);
    impact.contacts.push_back({blow.point, (share / hertz.duration) * blow.impulse, hertz.radius});
  }
  return impact;
}

double total_force(const physics::Impact& impact) {
  double sum = 0;
  for (const physics::Contact& contact : impact.contacts) sum += norm(contact.force);
  return sum;
}

}  // namespace cleave::rigid
