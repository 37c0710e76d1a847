#include "methods/sph/scheme.h"

#include <algorithm>
#include <numbers>

#include "math/noise.h"
#include "methods/sph/kernel.h"

namespace cleave::sph {
namespace {

/// Of a tetrahedron, over its volume to the power 2/3; each face is shared by two.
constexpr double surface_of_a_particle = 3.6;

constexpr double widest_crumbling = 0.07;     // of the piece's size
constexpr double smallest_to_crumble = 0.25;  // of the body's volume

struct Member {
  double angle = 0, volume = 0, energy = 0, utilisation = 0;
  Mat3 tension{};  // the stress, without its compressive part
};

/// The energy is spread by the poly6 kernel over the area that the contact overloads. A particle comes loose if its
/// part pays for its surface. Returns the radius of those, and takes their cost from `energy`.
double inner_radius(const Particles& particles, const physics::Contact& contact, const Constants& constants,
                    const Medium& medium, double& energy) {
  math::Bounds box;
  double whole = 0;
  for (const Particle& particle : particles.all()) {
    box.add(particle.centre);
    whole += particle.volume;
  }
  if (whole < smallest_to_crumble * constants.volume) return 0;
  const double overloaded =
      std::sqrt(norm(contact.force) / (std::numbers::pi * medium.material.strength)) + 2 * contact.radius;
  const double reach = constants.settings.crumble * std::min(overloaded, widest_crumbling * box.diagonal());
  if (reach == 0) return 0;
  const std::vector<std::uint32_t> near = particles.within(contact.point, (1 / reach) * identity);
  const auto weight = [&](double distance) { return std::pow(1 - distance * distance / (reach * reach), 3); };
  double total = 0;
  double volume = 0;
  for (const std::uint32_t k : near) {
    total += particles[k].volume * weight(norm(particles[k].centre - contact.point));
    volume += particles[k].volume;
  }
  const double limit = medium.fracture_energy() * surface_of_a_particle / constants.particle_size;  // J/m^3
  const double least_weight = limit * total / (energy / 2);
  if (volume == 0 || least_weight >= 1) return 0;
  const double radius = reach * std::sqrt(1 - std::cbrt(least_weight));
  for (const std::uint32_t k : near)
    energy -= norm(particles[k].centre - contact.point) < radius ? limit * particles[k].volume : 0;
  return radius;
}

/// A kernel is short across the grain, where the material parts most easily. Only its shape across the force counts.
Vec3 crack_normal(const Mat3& tension, const Mat3& smoothing, const Vec3& axis) {
  const Mat3 projection = identity - outer(axis, axis);
  const Mat3 across = projection * smoothing * projection;
  const Mat3 ease = across + trace(across) / 2 * outer(axis, axis);
  return math::eigensystem(ease * tension * ease).vectors[2];
}

}  // namespace

Plan plan_cracks(const Particles& particles, const physics::Contact& contact, double energy, int groups,
                 const Constants& constants, std::optional<std::size_t> medium) {
  const Particle& nearest = particles[particles.nearest(contact.point, 1)[0]];
  const std::size_t home = medium.value_or(nearest.medium);
  const Medium& own = constants.media[home];
  const Displacement displacement = contact_displacement(contact, own.material);
  const std::uint64_t seed = math::mix(constants.substance.seed, contact.point);
  const Vec3 axis = normalized(contact.force);
  const Vec3 across = normalized(cross(axis, math::unit_cube_point(seed) - Vec3{0.5, 0.5, 0.5}));
  // A rigid contact lies a little off the surface, or some way into it.
  const Vec3 centre = contact.point - dot(contact.point - nearest.centre, axis) * axis;

  Plan plan;
  std::vector<Member> members;
  double volume = 0;
  const Mat3 smoothing = smoothing_at(own.kernel, particles, nearest.centre, constants.length);
  for (const std::uint32_t k : particles.within(centre, smoothing)) {
    const Particle& particle = particles[k];
    // Subdivided particles are sampled, and each stands for as much as a whole one.
    const double weight = std::max(particle.volume, std::pow(constants.particle_size, 3) / 2);
    if (particle.medium != home || math::unit_cube_point(math::mix(seed, k))[0] * weight > particle.volume) continue;
    const Stencil stencil(particles, k, smoothing_at(own.kernel, particles, particle.centre, constants.length));
    const Response response = respond(particles, stencil, displacement, own.material);
    add_forces(particles, stencil, response, plan.forces);
    const auto [values, vectors] = math::eigensystem(response.stress);
    const Vec3 offset = particle.centre - contact.point;
    // A kernel blurs the thin ring of tension around a contact, where cracks start. That one is known in closed form.
    const double ring =
        (1 - 2 * own.material.poisson) * norm(contact.force) /
        (2 * std::numbers::pi * std::pow(std::max({norm(offset), contact.radius, constants.particle_size}), 2));
    // Opposite sectors would give one plane, so they are one group.
    Member& member =
        members.emplace_back(Member{std::atan(dot(offset, cross(axis, across)) / (dot(offset, across) + 1e-300)),
                                    weight, response.energy * weight / particle.volume,
                                    std::max(values[2], ring) / constants.substance.strength_at(particle.centre)});
    for (std::size_t i = 0; i < 3; ++i) member.tension += std::max(values[i], 0.0) * outer(vectors[i], vectors[i]);
    plan.stresses[k] = values[2];
    plan.utilisation = std::max(plan.utilisation, member.utilisation);
    volume += weight;
  }
  std::ranges::stable_sort(members, {}, &Member::angle);
  std::vector<Member> sectors(groups);
  double before = 0;
  for (const Member& member : members) {
    Member& sector = sectors[std::min(static_cast<int>((before + member.volume / 2) / volume * groups), groups - 1)];
    before += member.volume;
    sector.energy += member.energy;
    sector.utilisation = std::max(sector.utilisation, member.utilisation);
    sector.tension += member.volume * member.tension;
  }
  std::erase_if(sectors, [](const Member& sector) { return sector.utilisation <= 1; });
  if (sectors.empty()) return plan;
  if (!medium) plan.inner_radius = inner_radius(particles, contact, constants, own, energy);
  double strain_energy = 0;
  for (const Member& sector : sectors) strain_energy += sector.energy;
  for (const Member& sector : sectors) {
    const Vec3 jitter = 1e-3 * constants.particle_size * math::unit_cube_point(math::mix(seed, plan.cracks.size()));
    plan.cracks.push_back(
        {centre + jitter, crack_normal(sector.tension, smoothing, axis), energy * sector.energy / strain_energy, home});
  }
  return plan;
}

}  // namespace cleave::sph
