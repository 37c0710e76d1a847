/// \file
/// The zone around a contact that breaks into single particles: the inner radius of Li et al. 2015, section 4.2.
#pragma once

#include "methods/sph/body.h"
#include "methods/sph/particles.h"

namespace cleave::sph {

struct Crumbling {
  double radius = 0;       // m; 0 if nothing crumbles
  double energy_left = 0;  // J, for the cracks
};

/// Half of `energy`, in J, is spread over the material near the contact. A particle separates where its share of that
/// exceeds the fracture energy of its surface.
Crumbling plan_crumbling(const Particles& particles, const physics::Contact& contact, double energy,
                         const Medium& medium, const Body& body);

/// Removes every link of the particles within a ball, except of those that subdivision has made.
void crumble(GMap& map, Rules& rules, const Particles& particles, const Vec3& centre, double radius);

}  // namespace cleave::sph
