/// \file
/// Which cracks a contact starts: Li 2015, algorithm 1.
#pragma once

#include "methods/sph/elasticity.h"
#include "methods/sph/settings.h"

namespace cleave::sph {

struct Medium {
  physics::Material material;
  KernelShape kernel;

  /// Griffith's G_c, in J/m^2.
  double fracture_energy(double factor = 1) const {
    return std::pow(factor * *material.toughness, 2) * (1 - material.poisson * material.poisson) / material.young;
  }
};

/// What all pieces of one body share.
struct Constants {
  physics::Substance substance;
  Settings settings;
  std::vector<Medium> media;             // the body's, and then each region's
  double length = 0, particle_size = 0;  // m: of the usual kernel, and the cube root of a particle's mean volume
  double volume = 0;                     // m^3, of the body
  std::shared_ptr<const mesh::TriangleTree> skin;
};

/// A plane through the contact.
struct Crack {
  Vec3 origin{}, normal{};
  double energy = 0;  // J, that it may spend on new surface
  std::size_t medium = 0;
  double widest = math::Bounds::huge;  // m
};

struct Plan {
  std::vector<Crack> cracks;
  double inner_radius = 0;  // m
  double utilisation = 0;   // the highest principal stress over the strength
  std::map<std::uint32_t, double> stresses;
  std::map<std::uint32_t, Vec3> forces;
};

/// The particles within the contact's kernel go into sectors about its force, of equal volume. A sector whose stress is
/// beyond the strength starts a crack across its mean tension. They share `energy` by their own strain energies.
/// Only the particles of `medium` count, if that is given.
Plan plan_cracks(const Particles& particles, const physics::Contact& contact, double energy, int groups,
                 const Constants& constants, std::optional<std::size_t> medium = std::nullopt);

}  // namespace cleave::sph
