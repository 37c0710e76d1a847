#pragma once

#include "cleave/simulation.h"
#include "scene/description.h"

namespace cleave::simulation {

/// What a simulation takes from the program around it: `cleave` reads files and compiles, and a built simulator has
/// its meshes and rules inside, and only the methods that it needs.
struct Host {
  std::function<GMap(const scene::Body&)> mesh;
  std::function<CompiledModule(const scene::Body&, const MapShape&)> rules;
  /// Hands a brittle body to its method.
  std::function<physics::Pieces(const scene::Body&, physics::Blueprint)> pieces;
  /// The .vdb file of one of the body's fields.
  std::function<physics::Field(const scene::Body&, std::size_t field)> field;
  Kernels kernels;

  // SimulationOptions describes these. Neither function is empty.
  Warn warn = [](const std::string& /*message*/) {};
  std::function<void(const std::string&)> on_stage = [](const std::string& /*stage*/) {};
  int threads = 0;
  std::stop_token cancellation;

  /// The body's mesh as the scene gave it, if meshing has replaced that and a region needs its groups; or else null.
  std::function<scene::GivenMesh(const scene::Body&)> original_mesh = [](const scene::Body& /*body*/) {
    return scene::GivenMesh();
  };
};

/// Reads a scene's files, and has every method. `load` compiles the rules.
Host full_host(const scene::Description& scene, const ModuleLoader& load, const SimulationOptions& options = {});

}  // namespace cleave::simulation
