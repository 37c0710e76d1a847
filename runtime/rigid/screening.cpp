// The factors below were chosen by trial.
#include "rigid/screening.h"

#include <map>

#include "rigid/impact.h"

namespace cleave::rigid {
namespace {

/// A force may stress a piece this many times more than a beam's formula says, or than it did at another place.
constexpr double safety_factor = 10;
/// A resting load is analysed again only when it has grown this many times.
constexpr double resting_load_growth = 1.5;

/// A contact rests if it approaches no faster than gravity would make it in so many steps.
constexpr double resting_steps = 4;
/// m/s. Without gravity, this keeps rounding from being taken for a collision.
constexpr double least_resting_speed = 1e-9;

// A curvature here is in units of 1 / L, and a length in units of L, where L is the diagonal of the fragment's bounds.
constexpr double ball_curvature = 3.5;   // about 2 sqrt(3), which a ball has
constexpr double least_curvature = 0.2;  // Hertz's theory has no answer for two flat faces
constexpr double curvature_reach = 0.1;  // the radius over which a curvature is measured

/// The impulses on each fragment that can break, by its number.
std::map<std::size_t, std::vector<ContactImpulse>> impulses_by_fragment(std::span<const ContactPoint> contacts,
                                                                        std::span<const Fragment> fragments) {
  std::map<std::size_t, std::vector<ContactImpulse>> impulses;
  for (const ContactPoint& contact : contacts) {
    const auto velocity_before = [&](std::size_t side) {
      const Fragment& fragment = fragments[contact.bodies[side]];
      return velocity_at(fragment.before, fragment.piece->mass().centre(), contact.point);
    };

    for (std::size_t side = 0; side < 2; ++side) {
      const Fragment& fragment = fragments[contact.bodies[side]];
      if (!fragment.piece->weakest()) continue;

      // The impulse and the normal are the first body's. The second gets their opposites.
      const Pose& pose = fragment.before.pose;
      const Mat3 to_rest = (side == 0 ? 1.0 : -1.0) * transposed(pose.rotation);
      impulses[contact.bodies[side]].push_back({.other = contact.bodies[1 - side],
                                                .point = pose.to_rest(contact.point),
                                                .impulse = to_rest * contact.impulse,
                                                .normal = to_rest * contact.normal,
                                                .speed = dot(velocity_before(1) - velocity_before(0), contact.normal)});
    }
  }
  return impulses;
}

/// With the curvature of a ball of the fragment's size, which costs nothing to find.
ContactBody rough_contact_body(const Fragment& fragment, const ParentBody& body) {
  if (body.plane) return {};

  const bool is_immovable = body.is_driven || fragment.piece->is_held();
  return {.inverse_mass = is_immovable ? 0 : 1 / fragment.piece->mass().mass(),
          .compliance = body.compliance,
          .curvature = ball_curvature / fragment.size};
}

/// With the curvature of the fragment's surface at a point. That and the normal are in its rest frame.
ContactBody contact_body_at(Fragment& fragment, const ParentBody& body, const Vec3& point, const Vec3& normal) {
  if (body.plane) return {};

  if (!fragment.surface_tree) fragment.surface_tree = std::make_unique<mesh::TriangleTree>(fragment.piece->surface());
  const double curvature = curvature_near(*fragment.surface_tree, point, normal, curvature_reach * fragment.size);

  ContactBody contact_body = rough_contact_body(fragment, body);
  contact_body.curvature = std::max(curvature, least_curvature / fragment.size);
  return contact_body;
}

/// Whether the beam's formula or the fragment's earlier analyses show that it bears the impact.
bool is_harmless(const physics::Impact& impact, const Fragment& fragment) {
  const double force = total_force(impact);
  if (force * fragment.stress_per_force < *fragment.piece->weakest()) return true;

  // The analyses are linear, so the utilisation is in proportion to the force. The material fails at 1.
  return fragment.utilisation_per_force > 0 && safety_factor * force * fragment.utilisation_per_force < 1;
}

std::optional<physics::Impact> screen_resting_load(const Fragment& fragment,
                                                   const std::vector<ContactImpulse>& impulses, double dt) {
  physics::Impact impact = resting_impact(impulses, dt);
  if (is_harmless(impact, fragment)) return std::nullopt;

  // Such a load comes again in every step.
  if (total_force(impact) < resting_load_growth * fragment.highest_resting_force) return std::nullopt;
  return impact;
}

/// `strongest` is one of the impulses on `own`, and came from `other`.
std::optional<physics::Impact> screen_collision(Fragment& own, Fragment& other, std::span<const ParentBody> bodies,
                                                const std::vector<ContactImpulse>& impulses,
                                                const ContactImpulse& strongest, double resting_speed) {
  const ParentBody& own_body = bodies[own.body];
  const ParentBody& other_body = bodies[other.body];

  // Measuring a curvature needs a search tree, so a rough estimate comes first.
  const physics::Impact estimate = collision_impact(impulses, resting_speed, rough_contact_body(own, own_body),
                                                    rough_contact_body(other, other_body));
  if (is_harmless(estimate, own)) return std::nullopt;

  // The same contact, in the other fragment's rest frame.
  const Pose& other_pose = other.before.pose;
  const Vec3 other_point = other_pose.to_rest(own.before.pose(strongest.point));
  const Vec3 other_normal = transposed(other_pose.rotation) * (own.before.pose.rotation * strongest.normal);

  return collision_impact(impulses, resting_speed, contact_body_at(own, own_body, strongest.point, strongest.normal),
                          contact_body_at(other, other_body, other_point, other_normal));
}

}  // namespace

// A force F bends a beam of length L, width w and depth h with a stress of about F L / (w h^2). With its volume
// V = L w h, that is F L^2 / (V h). A plate's depth is twice its volume over its area.
double guess_stress_per_force(double size, double thickness, double volume) {
  return safety_factor * size * size / (volume * 2 * thickness);
}

std::vector<FragmentImpact> impacts_to_analyse(std::span<const ContactPoint> contacts, std::span<Fragment> fragments,
                                               std::span<const ParentBody> bodies, double gravity, double dt) {
  const double resting_speed = std::max(resting_steps * gravity * dt, least_resting_speed);

  std::vector<FragmentImpact> impacts;
  for (const auto& [number, impulses] : impulses_by_fragment(contacts, fragments)) {
    Fragment& fragment = fragments[number];
    const ContactImpulse* strongest = strongest_collision(impulses, resting_speed);
    std::optional<physics::Impact> impact =
        strongest == nullptr
            ? screen_resting_load(fragment, impulses, dt)
            : screen_collision(fragment, fragments[strongest->other], bodies, impulses, *strongest, resting_speed);
    if (impact) impacts.push_back({number, *std::move(impact)});
  }
  return impacts;
}

void note_analysis(Fragment& fragment, const physics::Impact& impact, double utilisation) {
  const double force = total_force(impact);
  fragment.utilisation_per_force = std::max(fragment.utilisation_per_force, utilisation / force);
  if (impact.is_resting) fragment.highest_resting_force = force;
}

}  // namespace cleave::rigid
