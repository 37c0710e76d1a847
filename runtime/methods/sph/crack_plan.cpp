#include "methods/sph/crack_plan.h"

#include <algorithm>
#include <numbers>

#include "math/noise.h"
#include "methods/sph/crumbling.h"
#include "methods/sph/elasticity.h"
#include "methods/sph/kernel.h"
#include "system/cancellation.h"

namespace cleave::sph {
namespace {

/// A crack's origin is moved by up to this share of a particle's size, so that the planes of one contact do not all
/// meet in one point.
constexpr double origin_jitter = 1e-3;

/// Added to a divisor that may be zero. It changes no number of an ordinary size.
constexpr double tiny_divisor = 1e-300;

/// One particle near a contact.
struct Sample {
  double angle = 0;          // rad, about the force
  double volume = 0;         // m^3, that it stands for
  double strain_energy = 0;  // J, in that volume
  double utilisation = 0;
  Mat3 tension{};  // Pa: the stress without its compressive part
};

/// The samples in one range of angles: a group, in the paper's word.
struct Sector {
  double strain_energy = 0;  // J
  double utilisation = 0;    // the highest
  Mat3 tension{};            // Pa m^3: the sum of tension times volume
};

/// The stress with its negative principal values set to zero.
Mat3 tensile_part(const math::Eigensystem& stress) {
  Mat3 tension{};
  for (std::size_t i = 0; i < 3; ++i)
    tension += std::max(stress.values[i], 0.0) * outer(stress.vectors[i], stress.vectors[i]);
  return tension;
}

/// Sectors of equal volume. Only those that are overloaded are returned.
std::vector<Sector> overloaded_sectors(std::vector<Sample> samples, int count) {
  double total_volume = 0;
  for (const Sample& sample : samples) total_volume += sample.volume;

  // A sample goes to the sector that holds the middle of its volume.
  std::ranges::stable_sort(samples, {}, &Sample::angle);
  std::vector<Sector> sectors(count);
  double volume_before = 0;
  for (const Sample& sample : samples) {
    const double share = (volume_before + sample.volume / 2) / total_volume;
    volume_before += sample.volume;

    Sector& sector = sectors[std::min(static_cast<int>(share * count), count - 1)];
    sector.strain_energy += sample.strain_energy;
    sector.utilisation = std::max(sector.utilisation, sample.utilisation);
    sector.tension += sample.volume * sample.tension;
  }

  std::erase_if(sectors, [](const Sector& sector) { return sector.utilisation <= 1; });
  return sectors;
}

/// The particles of one medium within the kernel of one contact.
class ContactZone {
 public:
  /// Without `medium`, it is that of the particle nearest the contact.
  ContactZone(const Particles& particles, const physics::Contact& contact, const Body& body,
              std::optional<std::size_t> medium = std::nullopt)
      : particles_(particles),
        contact_(contact),
        body_(body),
        seed_(math::mix(body.substance.seed, contact.point)),
        axis_(normalized(contact.force)),
        across_(normalized(cross(axis_, math::unit_cube_point(seed_) - Vec3{0.5, 0.5, 0.5}))) {
    const Particle& nearest = particles[particles.nearest(contact.point, 1)[0]];
    medium_ = medium.value_or(nearest.medium);
    smoothing_ = smoothing_of(nearest);

    // A rigid contact lies a little off the surface, or some way into it, so it is moved to the nearest particle's
    // depth.
    centre_ = contact.point - dot(contact.point - nearest.centre, axis_) * axis_;
  }

  const Medium& medium() const { return body_.media[medium_]; }

  /// Also notes the stresses, the forces and the utilisation in the plan.
  std::vector<Sample> sample(CrackPlan& plan) const {
    const Displacement displacement = contact_displacement(contact_, medium().material);
    const double least_volume = std::pow(body_.particle_size, 3) / 2;

    std::vector<Sample> samples;
    for (const std::uint32_t k : particles_.within(centre_, smoothing_)) {
      system::throw_if_cancelled();
      const Particle& particle = particles_[k];
      if (particle.medium != medium_) continue;

      // Subdivision leaves many small particles. Each is taken with a chance in proportion to its volume, and then
      // stands for the least volume.
      const double volume = std::max(particle.volume, least_volume);
      const double draw = math::unit_cube_point(math::mix(seed_, k))[0];
      if (draw * volume > particle.volume) continue;

      const Stencil stencil(particles_, k, smoothing_of(particle));
      const ElasticState state = elastic_state(particles_, stencil, displacement, medium().material);
      const math::Eigensystem principal = math::eigensystem(state.stress);
      const double largest_stress = principal.values[2];

      const Vec3 offset = particle.centre - contact_.point;
      const double tension = std::max(largest_stress, surface_tension_at(norm(offset)));
      const double utilisation = tension / body_.substance.strength_at(particle.centre);
      samples.push_back({.angle = angle_of(offset),
                         .volume = volume,
                         .strain_energy = state.energy * volume / particle.volume,
                         .utilisation = utilisation,
                         .tension = tensile_part(principal)});

      add_forces(particles_, stencil, state, plan.forces);
      plan.stresses[k] = largest_stress;
      plan.utilisation = std::max(plan.utilisation, utilisation);
    }
    return samples;
  }

  /// One for each sector.
  std::vector<Crack> cracks(const std::vector<Sector>& sectors, double energy) const {
    double strain_energy = 0;
    for (const Sector& sector : sectors) strain_energy += sector.strain_energy;

    std::vector<Crack> planned;
    for (std::size_t k = 0; k < sectors.size(); ++k) {
      const Vec3 jitter = origin_jitter * body_.particle_size * math::unit_cube_point(math::mix(seed_, k));
      planned.push_back({.origin = centre_ + jitter,
                         .normal = crack_normal(sectors[k].tension),
                         .energy = energy * sectors[k].strain_energy / strain_energy,
                         .medium = medium_});
    }
    return planned;
  }

 private:
  Mat3 smoothing_of(const Particle& particle) const {
    return smoothing_at(medium().kernel, particles_, particle.centre, body_.smoothing_length);
  }

  /// From -pi/2 to pi/2. Opposite directions get one angle, since their sectors would give one plane.
  double angle_of(const Vec3& offset) const {
    return std::atan(dot(offset, cross(axis_, across_)) / (dot(offset, across_) + tiny_divisor));
  }

  /// Cracks start in a thin ring of tension around a contact, which a kernel blurs. Boussinesq's solution gives that as
  ///   sigma_r = (1 - 2 nu) F / (2 pi r^2)
  /// at the distance r from a force F, for Poisson's ratio nu. It is capped within the contact, and within a particle.
  double surface_tension_at(double distance) const {
    const double r = std::max({distance, contact_.radius, body_.particle_size});
    return (1 - 2 * medium().material.poisson) * norm(contact_.force) / (2 * std::numbers::pi * std::pow(r, 2));
  }

  /// The largest principal direction of H T H, for the tension T. H is the smoothing tensor, which is large where the
  /// kernel is short: across the grain, where the material parts most easily. Only its shape across the force counts,
  /// so along the force H has the mean of its other two values.
  Vec3 crack_normal(const Mat3& tension) const {
    const Mat3 projection = identity - outer(axis_, axis_);
    const Mat3 across_force = projection * smoothing_ * projection;
    const Mat3 h = across_force + trace(across_force) / 2 * outer(axis_, axis_);
    return math::eigensystem(h * tension * h).vectors[2];
  }

  const Particles& particles_;
  const physics::Contact& contact_;
  const Body& body_;
  std::uint64_t seed_;
  Vec3 axis_;    // along the force
  Vec3 across_;  // a seeded direction across it, from which angles count
  std::size_t medium_ = 0;
  Mat3 smoothing_{};
  Vec3 centre_{};
};

}  // namespace

CrackPlan plan_cracks(const Particles& particles, const physics::Contact& contact, double energy, const Body& body) {
  const ContactZone zone(particles, contact, body);
  CrackPlan plan;
  const std::vector<Sector> sectors = overloaded_sectors(zone.sample(plan), body.settings.groups);
  if (sectors.empty()) return plan;

  const Crumbling crumbling = plan_crumbling(particles, contact, energy, zone.medium(), body);
  plan.inner_radius = crumbling.radius;
  plan.cracks = zone.cracks(sectors, crumbling.energy_left);
  return plan;
}

std::optional<Crack> continue_crack(const Particles& particles, const physics::Contact& contact, double energy,
                                    std::size_t medium, const Body& body) {
  const ContactZone zone(particles, contact, body, medium);
  CrackPlan unused;
  const std::vector<Sector> sectors = overloaded_sectors(zone.sample(unused), 1);
  if (sectors.empty()) return std::nullopt;
  return zone.cracks(sectors, energy).front();
}

}  // namespace cleave::sph
