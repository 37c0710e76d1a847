/// \file
/// Refusing a scene that would not fit in memory, before the work.
#pragma once

#include "simulation/host.h"
#include "simulation/memory_need.h"

namespace cleave::simulation {

/// What the program around a simulation needs besides, for one body and this many frames.
using RecordingNeed = std::function<MemoryNeed(const scene::Body&, const MeshSize&, int frames)>;

/// Checks the bodies whose size the scene itself tells. The host that it returns checks again as it makes each other
/// mesh, and must not outlive the scene. Both throw InputError, with values that would do if there are any.
Host with_size_checks(const scene::Description& scene, Host host, RecordingNeed recording = {});

}  // namespace cleave::simulation
