#pragma once

#include "backend/jit.h"
#include "driver/command.h"
#include "driver/output.h"
#include "scene/host.h"

namespace cleave::driver {

inline CompiledModule load_with_jit(const std::string& module, const MapShape& shape) {
  return backend::load_module(module, shape, {.warn = print_messages});
}

/// Reads a scene's meshes from their files, and compiles its rules with the JIT.
inline scene::Host host_for(const scene::Scene& scene, const Common& common) {
  return full_host(scene, load_with_jit, common.reading, static_cast<int>(common.threads));
}

}  // namespace cleave::driver
