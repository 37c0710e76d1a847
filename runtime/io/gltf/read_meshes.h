#pragma once

#include <map>
#include <string>

#include "io/gltf/document.h"
#include "io/gltf/scene.h"

namespace cleave::io::gltf {

/// By a custom attribute's name in the file, such as "_HEAT", the name and type that its field is to have.
using AttributeFields = std::map<std::string, mesh::Field>;

/// Gives the scene a geometry for each of the file's meshes, with parts in those that its placements use.
void read_meshes(Document& document, const AttributeFields& known, Scene& scene);

}  // namespace cleave::io::gltf
