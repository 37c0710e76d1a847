/// \file
/// Picks out the impacts that may break something. An analysis costs far more than a rigid step, and nearly all
/// contacts are harmless.
#pragma once

#include <span>

#include "rigid/fragment.h"

namespace cleave::rigid {

struct FragmentImpact {
  std::size_t fragment = 0;
  physics::Impact impact;  // in its rest frame
};

/// In 1/m^2: a generous guess at the highest stress that a force of 1 N causes in a solid. `size` is the diagonal of
/// its bounds, and `thickness` its volume over its area.
double guess_stress_per_force(double size, double thickness, double volume);

/// The impacts that need an analysis, in the order of the fragments, from the contacts of a step of `dt` seconds.
/// `gravity` is a magnitude, in m/s^2.
std::vector<FragmentImpact> impacts_to_analyse(std::span<const ContactPoint> contacts, std::span<Fragment> fragments,
                                               std::span<const ParentBody> bodies, double gravity, double dt);

/// Lets a fragment learn from an analysis, which found this utilisation: the highest load over what the material bears.
void note_analysis(Fragment& fragment, const physics::Impact& impact, double utilisation);

}  // namespace cleave::rigid
