/// \file
/// The equation of motion of a crack's front (Hahn 2017, section 4.5).
#pragma once

#include "methods/bem/front.h"
#include "methods/bem/model.h"

namespace cleave::bem {

/// One substep of one crack.
struct Substep {
  const Model& model;
  const FineBody& body;
  int crack;                // its number in the body
  double progress;          // the share of the step that is done at the end of this substep
  double toughness_factor;  // scales the material's toughness
};

/// Moves each active marker by up to a voxel. A marker at which the effective intensity K_eff exceeds the toughness K_c
/// goes in the direction of the kink angle, at the speed
///
///   v = c_R (1 - K_c^2 / K_eff^2),
///
/// where c_R is the speed of Rayleigh waves (Hahn's eqs. 4.8 and 4.11). A toughness field and other cracks deflect it.
/// `before` is a copy of the markers as they stand. Returns the longest move, in m.
double move_markers(Front& front, const std::vector<Marker>& before, const Substep& substep);

}  // namespace cleave::bem
