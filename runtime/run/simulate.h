#pragma once

#include <filesystem>
#include <string>

#include "simulation/host.h"

namespace cleave::run {

/// Is told the share of the duration that is done, from 0 to 1.
using Progress = std::function<void(double)>;

/// Steps a Simulation to the end of its scene, records it in a run folder, and returns the text of its summary.json.
/// Throws InputError and writes nothing if the scene is wrong. A run that diverges is written up to its last frame, and
/// throws Divergence. So is one that a signal ends.
std::string simulate(const scene::Description& scene, const std::filesystem::path& output, bool replace,
                     const simulation::Host& host, const Progress& progress = {});

}  // namespace cleave::run
