#pragma once

#include <tiny_gltf.h>

#include "io/output.h"

namespace cleave::io::gltf {

/// Adds all the materials in order, with their images in the model's buffer. The mesh has `uv_sets` sets of texture
/// coordinates. Warns of the properties and textures that glTF cannot take.
void write_materials(const mesh::Catalogue& catalogue, std::size_t uv_sets, tinygltf::Model& model, Output& output);

}  // namespace cleave::io::gltf
