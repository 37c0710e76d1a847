#pragma once

#include "io/mesh_file.h"
#include "scene/description.h"

namespace cleave::simulation {

struct PreparedMesh {
  GMap map;
  scene::GivenMesh original;  // as Host::original_mesh() gives it
};

/// A body's mesh, from its file or its shape, in the form that its method needs: tetrahedra for `fem` and `sph`, and
/// the surface of a solid for `bem` and `rigid`. It is not scaled yet. Throws InputError, naming the body.
PreparedMesh mesh_of(const scene::Body& body, std::uint64_t seed, const ReadOptions& reading);

}  // namespace cleave::simulation
