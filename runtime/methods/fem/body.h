/// \file
/// What all the pieces of one body share.
#pragma once

#include <cmath>

#include "methods/fem/settings.h"
#include "physics/piece.h"

namespace cleave::fem {

/// A body as it was before it broke.
struct Body {
  physics::Substance substance;
  Settings settings;
  double volume = 0;  // m^3
  double size = 0;    // m: the diagonal of its bounding box

  /// In s: how long a wave takes to cross the body at the speed sqrt(E / rho), for Young's modulus E and density rho.
  double transit_time() const { return size * std::sqrt(substance.material.density / substance.material.young); }
  /// In m^3: a smaller piece does not break again.
  double smallest_volume() const { return substance.smallest_share * volume; }
};

}  // namespace cleave::fem
