#pragma once

#include "backend/jit.h"
#include "driver/command.h"
#include "driver/output.h"
#include "geometry/kernels.h"
#include "scene/bodies.h"
#include "scene/shapes.h"

namespace cleave::driver {

/// Reads a scene's meshes from their files, and compiles its rules with the JIT.
inline scene::Host host_for(const scene::Scene& scene, const Common& common) {
  return {[&](const scene::Body& body) { return mesh_of(body, scene.seed, common.reading); },
          [](const scene::Body& body, const MapShape& shape) {
            return backend::load_module(body.tearing.module, shape, {.warn = print_messages});
          },
          geometry::standard_kernels(), print_warning, static_cast<int>(common.threads)};
}

}  // namespace cleave::driver
