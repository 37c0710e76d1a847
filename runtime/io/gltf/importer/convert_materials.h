#pragma once

#include <assimp/scene.h>

#include <cstdint>
#include <vector>

#include "io/gltf/scene.h"

namespace cleave::io::gltf {

/// Gives the scene the materials and their images. Returns the number of each of Assimp's materials in the scene,
/// from 1; the one that Assimp makes up for faces without any has 0.
std::vector<std::uint32_t> convert_materials(const aiScene& source, Scene& scene);

}  // namespace cleave::io::gltf
