#pragma once

#include "cleave/jit.h"
#include "driver/command.h"
#include "driver/output.h"
#include "simulation/host.h"
#include "system/installation.h"
#include "system/process.h"

namespace cleave::driver {

/// A bare name that is no file here is that of one of the examples, if they have it.
inline std::filesystem::path find_scene(const std::filesystem::path& scene) {
  std::error_code unknown;
  std::filesystem::path example = system::installation_folder() / "share/cleave/examples" / scene;
  example.replace_extension(".toml");
  const bool is_example = !scene.has_parent_path() && !is_regular_file(scene, unknown) && !scene.has_extension() &&
                          exists(example, unknown);
  return is_example ? example : scene;
}

/// Reads a scene's meshes from their files, and compiles its rules with the JIT.
inline simulation::Host host_for(const scene::Description& scene, const Common& common) {
  return simulation::full_host(scene, jit_loader(), {common.reading, static_cast<int>(common.threads)});
}

}  // namespace cleave::driver
