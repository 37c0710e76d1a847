#pragma once

#include "io/mesh_file.h"
#include "scene/scene.h"

namespace cleave::scene {

/// A body's mesh, from its file or its shape, in the form that its method needs: tetrahedra for `fem` and `sph`, and
/// the surface of a solid for `bem` and `rigid`. It is not scaled yet. Throws InputError, naming the body.
GMap mesh_of(const Body& body, std::uint64_t seed, const io::ReadOptions& reading);

}  // namespace cleave::scene
