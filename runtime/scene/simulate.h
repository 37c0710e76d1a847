#pragma once

#include <filesystem>
#include <string>

#include "scene/bodies.h"

namespace cleave::scene {

/// Is told the share that is done, from 0 to 1.
using Progress = std::function<void(double)>;

/// Runs a scene into a run folder, and returns the text of its summary.json. Throws InputError and writes nothing if
/// the scene is wrong. A run that diverges is written up to then, and throws tearing::Divergence.
std::string simulate(const Scene& scene, const std::filesystem::path& output, bool replace, const Host& host,
                     const Progress& progress = {});

}  // namespace cleave::scene
