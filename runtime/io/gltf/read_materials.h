#pragma once

#include "io/gltf/document.h"
#include "io/gltf/scene.h"

namespace cleave::io::gltf {

/// Gives the scene all the file's materials, in order, and the images that they use, as the bytes of their files.
void read_materials(Document& document, Scene& scene);

}  // namespace cleave::io::gltf
