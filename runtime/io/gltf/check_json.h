#pragma once

#include <nlohmann/json.hpp>

namespace cleave::io::gltf {

/// tinygltf takes a member of the wrong type for an absent one, and wraps a large index around. This throws InputError
/// for those that shape the mesh, and respells what is merely unusual: 3.0 for 3, and null or -1 for no index.
void check_json(nlohmann::json& root);

}  // namespace cleave::io::gltf
