#pragma once

#include <filesystem>
#include <string>

#include "scene/bodies.h"

namespace cleave::scene {

/// Runs a scene into a run folder, and returns the text of its summary.json. Throws InputError and writes nothing if
/// the scene is wrong. A run that diverges is written up to then, and throws tearing::Divergence.
/// `progress` is told the share that is done, from 0 to 1.
std::string simulate(const Scene& scene, const std::filesystem::path& output, bool replace, const Host& host,
                     const std::function<void(double)>& progress = {});

}  // namespace cleave::scene
