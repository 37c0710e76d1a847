/// \file
/// Corotated linear elasticity on particles (Li 2015, eqs. 1 to 3 and 7 to 10).
#pragma once

#include <map>

#include "methods/sph/particles.h"
#include "physics/material.h"
#include "physics/piece.h"

namespace cleave::sph {

/// A particle's neighbours, each with its d of eq. 10. Those are corrected to first order, so that the gradient of a
/// linear field is exact. Where the neighbours lie nearly in one plane, the gradient across it is left at zero.
struct Stencil {
  Stencil(const Particles& particles, std::uint32_t particle, const Mat3& smoothing);

  std::uint32_t centre;
  std::vector<std::pair<std::uint32_t, Vec3>> terms;
};

/// Of a point at rest.
using Displacement = std::function<Vec3(const Vec3&)>;

struct Response {
  Mat3 gradient{};  // of the displacement, before the rotation is taken out
  Mat3 rotation{};
  Mat3 strain{}, stress{};
  double energy = 0;  // J
};
Response respond(const Particles& particles, const Stencil& stencil, const Displacement& displacement,
                 const physics::Material& material);

/// Adds what a particle's energy does to it and to its neighbours, in N.
void add_forces(const Particles& particles, const Stencil& stencil, const Response& response,
                std::map<std::uint32_t, Vec3>& forces);

/// Boussinesq's field of a half space under the contact's force. That acts from half the contact's radius outside,
/// which spreads it about as Hertz's pressure is.
Displacement contact_displacement(const physics::Contact& contact, const physics::Material& material);

}  // namespace cleave::sph
