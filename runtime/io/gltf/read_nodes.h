#pragma once

#include "io/gltf/document.h"
#include "io/gltf/scene.h"

namespace cleave::io::gltf {

/// Gives the scene a placement for each mesh that the file's default scene shows, parents before their children.
/// Returns the number of nodes whose names no placement has.
std::size_t read_nodes(Document& document, Scene& scene);

}  // namespace cleave::io::gltf
