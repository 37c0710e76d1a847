#include "rigid/impact.h"

namespace cleave::rigid {
namespace {

/// In kg. Two free bodies collide with their reduced mass, but more may stand behind them: a block may lie on the
/// floor. The impulse tells, since an elastic impact of a mass m at the speed v has the normal impulse J = 2 m v.
double effective_mass(const std::vector<ContactImpulse>& contacts, const ContactImpulse& strongest,
                      const ContactBody& own, const ContactBody& other) {
  double normal_impulse = 0;
  for (const ContactImpulse& contact : contacts) {
    if (contact.other == strongest.other) normal_impulse += dot(contact.impulse, contact.normal);
  }

  const double reduced_mass = 1 / (own.inverse_mass + other.inverse_mass);  // infinite if neither can move
  return std::max(std::isfinite(reduced_mass) ? reduced_mass : 0, normal_impulse / (2 * strongest.speed));
}

}  // namespace

const ContactImpulse* strongest_collision(const std::vector<ContactImpulse>& contacts, double resting_speed) {
  const ContactImpulse* strongest = nullptr;
  for (const ContactImpulse& contact : contacts) {
    const bool is_stronger = strongest == nullptr || norm(contact.impulse) > norm(strongest->impulse);
    if (contact.speed > resting_speed && is_stronger) strongest = &contact;
  }
  return strongest;
}

physics::Impact resting_impact(const std::vector<ContactImpulse>& contacts, double dt) {
  physics::Impact impact{.duration = dt, .is_resting = true};
  for (const ContactImpulse& contact : contacts) impact.contacts.push_back({contact.point, (1 / dt) * contact.impulse});
  return impact;
}

physics::Impact collision_impact(const std::vector<ContactImpulse>& contacts, double resting_speed,
                                 const ContactBody& own, const ContactBody& other) {
  // The effective mass is that of both bodies, so the second counts as immovable.
  const ContactImpulse& strongest = *strongest_collision(contacts, resting_speed);
  const double mass = effective_mass(contacts, strongest, own, other);
  const HertzImpact hertz =
      hertz_impact({1 / mass, own.compliance, own.curvature}, {0, other.compliance, other.curvature}, strongest.speed);
  physics::Impact impact{.duration = hertz.duration};

  // A normal impulse J that stops an approach at the speed v takes the energy J v / 2.
  double colliding_impulse = 0;
  double resting_impulse = 0;
  for (const ContactImpulse& contact : contacts) {
    if (contact.speed > resting_speed) {
      colliding_impulse += norm(contact.impulse);
      impact.energy += dot(contact.impulse, contact.normal) * contact.speed / 2;
    } else {
      resting_impulse += norm(contact.impulse);
    }
  }

  // Each force is an impulse over the duration. Within that short time the supports answer the collision and no more;
  // the rest of their impulse carries the weight through the whole step.
  for (const ContactImpulse& contact : contacts) {
    const double share = contact.speed > resting_speed ? 1 : std::min(1.0, colliding_impulse / resting_impulse);
    impact.contacts.push_back({contact.point, (share / hertz.duration) * contact.impulse, hertz.radius});
  }
  return impact;
}

double total_force(const physics::Impact& impact) {
  double sum = 0;
  for (const physics::Contact& contact : impact.contacts) sum += norm(contact.force);
  return sum;
}

}  // namespace cleave::rigid
