#pragma once

#include "cleave/rules.h"
#include "io/mesh_file.h"
#include "scene/scene.h"

namespace cleave::scene {

/// What a run takes from the program around it.
struct Host {
  ModuleLoader loader;
  Kernels kernels;
  io::Warn warn = [](const std::string& /*message*/) {};
  io::ReadOptions reading;
};

/// Meshes a body, places it and attaches its loads. Throws InputError.
tearing::SpringBody make_body(const Body& body, const Scene& scene, const Host& host);

}  // namespace cleave::scene
