#pragma once

#include "backend/jit.h"
#include "driver/command.h"
#include "driver/output.h"
#include "scene/host.h"
#include "system/process.h"

namespace cleave::driver {

/// A bare name that is no file here is that of one of the examples, if they have it.
inline std::filesystem::path find_scene(const std::filesystem::path& scene) {
  std::error_code unknown;
  std::filesystem::path example = system::program_folder().parent_path() / "share/cleave/examples" / scene;
  example.replace_extension(".toml");
  const bool is_example = !scene.has_parent_path() && !is_regular_file(scene, unknown) && !scene.has_extension() &&
                          exists(example, unknown);
  return is_example ? example : scene;
}

inline CompiledModule load_with_jit(const std::string& module, const MapShape& shape) {
  return backend::load_module(module, shape, {.warn = print_messages});
}

/// Reads a scene's meshes from their files, and compiles its rules with the JIT.
inline scene::Host host_for(const scene::Scene& scene, const Common& common) {
  return full_host(scene, load_with_jit, common.reading, static_cast<int>(common.threads));
}

}  // namespace cleave::driver
