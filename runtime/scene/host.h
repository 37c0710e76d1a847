#pragma once

#include "io/mesh_file.h"
#include "scene/scene.h"

namespace cleave::scene {

/// What a run takes from the program around it: `cleave` reads files and compiles, and a simulator has both built in.
struct Host {
  std::function<GMap(const Body&)> mesh;
  std::function<CompiledModule(const Body&, const MapShape&)> rules;
  /// Hands a brittle body to its method.
  std::function<rigid::Pieces(const Body&, rigid::Blueprint)> pieces;
  /// The .vdb file of one of the body's fields.
  std::function<material::Field(const Body&, std::size_t field)> field;
  Kernels kernels;
  io::Warn warn = [](const std::string& /*message*/) {};
  int threads = 0;  // 0: one for each core
};

/// Reads a scene's files, and has every method. `load` compiles the rules.
Host full_host(const Scene& scene, const ModuleLoader& load, const io::ReadOptions& reading = {}, int threads = 0);

}  // namespace cleave::scene
