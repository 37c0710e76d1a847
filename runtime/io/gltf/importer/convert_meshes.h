#pragma once

#include <assimp/scene.h>

#include <cstdint>
#include <vector>

#include "io/gltf/scene.h"

namespace cleave::io::gltf {

/// Gives the scene a placement for each node that has meshes, and their geometries. The root's transform is not
/// applied. `materials` has the scene's number for each of Assimp's materials; those beyond its end are none.
void convert_meshes(const aiScene& source, const std::vector<std::uint32_t>& materials, Scene& scene);

}  // namespace cleave::io::gltf
