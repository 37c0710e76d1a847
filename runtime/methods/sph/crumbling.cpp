#include "methods/sph/crumbling.h"

#include <algorithm>
#include <numbers>

#include "system/cancellation.h"

namespace cleave::sph {
namespace {

/// A regular tetrahedron of volume V has the surface 7.2 V^(2/3), and shares each face with another.
constexpr double surface_of_a_particle = 3.6;

// These two keep a body from turning to dust. Chosen by trial.
constexpr double widest_reach = 0.07;         // as a share of the piece's size
constexpr double smallest_to_crumble = 0.25;  // a piece's share of the body's volume

/// In m: how far the energy is spread. A force F overloads a disc of the radius sqrt(F / (pi s)) in a material of
/// strength s, and the contact's own diameter is added to that.
double crumbling_reach(const Particles& particles, const physics::Contact& contact, const Medium& medium,
                       const Body& body) {
  if (particles.volume() < smallest_to_crumble * body.volume) return 0;

  math::Bounds box;
  for (const Particle& particle : particles.all()) box.add(particle.centre);

  const double overloaded =
      std::sqrt(norm(contact.force) / (std::numbers::pi * medium.material.strength)) + 2 * contact.radius;
  return body.settings.crumble * std::min(overloaded, widest_reach * box.diagonal());
}

}  // namespace

/// The energy U is spread by the poly6 kernel w(r) = (1 - r^2 / h^2)^3, at the distance r from the contact and with
/// the reach h. Its density is then U w(r) / W, where W is the sum of V w over the particles, of volumes V. The
/// radius is the r at which that density equals the one that frees a particle.
Crumbling plan_crumbling(const Particles& particles, const physics::Contact& contact, double energy,
                         const Medium& medium, const Body& body) {
  const Crumbling nothing{.radius = 0, .energy_left = energy};
  const double reach = crumbling_reach(particles, contact, medium, body);
  if (reach == 0) return nothing;

  const std::vector<std::uint32_t> near = particles.within(contact.point, (1 / reach) * identity);
  const auto distance_of = [&](std::uint32_t k) { return norm(particles[k].centre - contact.point); };
  double total_weight = 0;
  double volume = 0;
  for (const std::uint32_t k : near) {
    const double r = distance_of(k);
    total_weight += particles[k].volume * std::pow(1 - r * r / (reach * reach), 3);
    volume += particles[k].volume;
  }

  const double freeing_density = medium.fracture_energy() * surface_of_a_particle / body.particle_size;  // J/m^3
  const double freeing_weight = freeing_density * total_weight / (energy / 2);
  if (volume == 0 || freeing_weight >= 1) return nothing;

  // The particles that come free take just what their surface costs.
  Crumbling crumbling{.radius = reach * std::sqrt(1 - std::cbrt(freeing_weight)), .energy_left = energy};
  for (const std::uint32_t k : near) {
    if (distance_of(k) < crumbling.radius) crumbling.energy_left -= freeing_density * particles[k].volume;
  }
  return crumbling;
}

void crumble(GMap& map, Rules& rules, const Particles& particles, const Vec3& centre, double radius) {
  const Operator& remove_link = rules.module().find("separate_cells", 1, {});
  const Column<std::int64_t> subdivisions = map.column<std::int64_t>("subdivisions");

  for (const std::uint32_t k : particles.within(centre, (1 / radius) * identity)) {
    system::throw_if_cancelled();
    if (subdivisions[particles[k].dart] > 0) continue;
    for (const Dart dart : map.orbit(particles[k].dart, Orbit::cell(3))) {
      if (!map.is_free(3, dart)) rules.apply(remove_link, dart);
    }
  }
}

}  // namespace cleave::sph
