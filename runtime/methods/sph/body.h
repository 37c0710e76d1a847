/// \file
/// What all the pieces of one body share.
#pragma once

#include <cmath>
#include <memory>

#include "mesh/triangle_tree.h"
#include "methods/sph/settings.h"
#include "physics/piece.h"

namespace cleave::sph {

/// What the body, or one of its regions, is made of.
struct Medium {
  physics::Material material;
  KernelShape kernel;

  /// The energy that a crack takes for each unit of its area, in J/m^2. In plane strain that is
  ///   G_c = K_c^2 (1 - nu^2) / E,
  /// for Young's modulus E, Poisson's ratio nu, and the toughness K_c: the material's, times the factor.
  double fracture_energy(double toughness_factor = 1) const {
    const double nu = material.poisson;
    return std::pow(toughness_factor * *material.toughness, 2) * (1 - nu * nu) / material.young;
  }
};

/// A body as it was before it broke.
struct Body {
  physics::Substance substance;
  Settings settings;
  std::vector<Medium> media;                       // the body's own, and then each region's
  double volume = 0;                               // m^3
  double particle_size = 0;                        // m: the cube root of a particle's mean volume
  double smoothing_length = 0;                     // m: the radius of the default kernel
  std::shared_ptr<const mesh::TriangleTree> skin;  // its surface; a face that is not on this is a crack
};

}  // namespace cleave::sph
