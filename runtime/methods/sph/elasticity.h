/// \file
/// Corotated linear elasticity on particles (Li et al. 2015, eqs. 1 to 3 and 7 to 10).
#pragma once

#include <map>

#include "methods/sph/particles.h"
#include "physics/material.h"
#include "physics/piece.h"

namespace cleave::sph {

/// The weights d_j with which a particle i finds the gradient of a field u from its neighbours j (eqs. 7 and 10):
///   grad u = sum of (u_j - u_i) d_j^T.
/// They are corrected to first order, so that the gradient of a linear field is exact, even at a surface. Where the
/// neighbours lie nearly in one plane, the gradient across it is left at zero.
struct Stencil {
  struct Term {
    std::uint32_t neighbour;
    Vec3 weight;  // 1/m
  };

  Stencil(const Particles& particles, std::uint32_t particle, const Mat3& smoothing);

  std::uint32_t centre;  // the particle i
  std::vector<Term> terms;
};

/// The displacement of a point at rest, in m.
using Displacement = std::function<Vec3(const Vec3&)>;

/// Of one particle of volume V, whose deformation is J = I + grad u.
struct ElasticState {
  Mat3 gradient{};    // grad u
  Mat3 rotation{};    // R, the rotation that is nearest to J
  Mat3 strain{};      // epsilon = (R^T J + J^T R) / 2 - I: eq. 1, with the rotation taken out
  Mat3 stress{};      // sigma, in Pa, by Hooke's law
  double energy = 0;  // V (epsilon : sigma) / 2, in joules: eq. 8
};

ElasticState elastic_state(const Particles& particles, const Stencil& stencil, const Displacement& displacement,
                           const physics::Material& material);

/// Adds the forces that come of one particle's energy, in N: -V R sigma d_j on each neighbour j (after eq. 9), and the
/// opposite on the particle itself.
void add_forces(const Particles& particles, const Stencil& stencil, const ElasticState& state,
                std::map<std::uint32_t, Vec3>& forces);

/// Boussinesq's field of a half space under the contact's force. That acts from half the contact's radius outside,
/// which spreads it about as Hertz's pressure is.
Displacement contact_displacement(const physics::Contact& contact, const physics::Material& material);

}  // namespace cleave::sph
