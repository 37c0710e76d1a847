/// \file
/// A body's mesh: from its file, or of the shape that it names, centred on the origin.
#pragma once

#include <cstdint>

#include "io/mesh_file.h"
#include "scene/scene.h"

namespace cleave::scene {

GMap mesh_of(const Body& body, std::uint64_t seed, const io::ReadOptions& reading);

}  // namespace cleave::scene
