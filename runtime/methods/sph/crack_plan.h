/// \file
/// Which cracks a contact starts: Li et al. 2015, algorithm 1.
#pragma once

#include <map>

#include "methods/sph/cracking.h"
#include "methods/sph/particles.h"

namespace cleave::sph {

struct CrackPlan {
  std::vector<Crack> cracks;
  double inner_radius = 0;  // m: the material crumbles within this distance of the contact
  double utilisation = 0;   // the highest tension over the strength: above 1, the material fails

  // By particle, for those near the contact.
  std::map<std::uint32_t, double> stresses;  // Pa: the largest principal stress
  std::map<std::uint32_t, Vec3> forces;      // N: the elastic force
};

/// The particles within the contact's kernel are sorted into the setting `groups` of sectors about its force, of equal
/// volume. A sector whose stress is above the strength starts a crack across its mean tension. Of `energy`, in J, the
/// crumbling takes its part, and the cracks share the rest in proportion to their sectors' strain energies. Only the
/// medium at the contact counts. Throws Cancelled.
CrackPlan plan_cracks(const Particles& particles, const physics::Contact& contact, double energy, const Body& body);

/// How a crack goes on in `medium`, with this much energy, if the stress there lets it. This is the plan for a single
/// sector, with no crumbling.
std::optional<Crack> continue_crack(const Particles& particles, const physics::Contact& contact, double energy,
                                    std::size_t medium, const Body& body);

}  // namespace cleave::sph
