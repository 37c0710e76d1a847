/// \file
/// What a step does to a mesh beyond what the proofs cover: to its winding, to values on its corners, and to whether a
/// file can hold it. A rule may mean to do any of it, so these are warnings and not failures.
#pragma once

#include <map>
#include <string>

#include "verify/trial.h"

namespace cleave::verify {

enum class Concern { Unwritable, Orientation, Corners, Seam };

struct SideEffects {
  std::map<Concern, std::string> found;
  bool keeps_geometry = false;  // so that the directions of new cells and the values on their corners were judged
  bool leaves_sound_map = true;
};

/// Whether a mesh file can hold the map, and it is oriented.
bool is_sound(const GMap& map);

/// `before` must be sound, and `after` must be the copy of it that the step has rewritten. The bench must be compiled
/// to carry values on corners.
SideEffects side_effects_of(const Bench& bench, const Step& step, const GMap& before, const GMap& after);

}  // namespace cleave::verify
