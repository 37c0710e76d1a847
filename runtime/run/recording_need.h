/// \file
/// The memory that a run takes beyond its simulation: every frame of the animation stays until the end.
#pragma once

#include "simulation/host.h"

namespace cleave::run {

/// As simulation::with_size_checks(), with that memory counted too.
simulation::Host with_recording_checks(const scene::Description& scene, simulation::Host host);

}  // namespace cleave::run
