#pragma once

#include "cleave/rules.h"
#include "io/cell_list.h"
#include "scene/scene.h"
#include "tearing/body.h"

namespace cleave::scene {

/// What a run takes from the program around it: `cleave` reads files and compiles, and a simulator has both built in.
struct Host {
  std::function<GMap(const Body&)> mesh;
  std::function<CompiledModule(const Body&, const MapShape&)> rules;
  Kernels kernels;
  io::Warn warn = [](const std::string& /*message*/) {};
  int threads = 0;  // 0: one for each core
};

/// Places a body and attaches its loads. Throws InputError.
tearing::SoftBody make_body(const Body& body, const Scene& scene, const Host& host);

}  // namespace cleave::scene
