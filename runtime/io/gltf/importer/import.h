#pragma once

#include <filesystem>

#include "io/gltf/scene.h"

namespace cleave::io::gltf {

/// An .fbx, .dae or .3mf file, in its own unit and axes. Images that are not embedded have only their names.
/// Throws InputError, without the file's name. It may overwrite the file.
Scene import_scene(const std::filesystem::path& path);

}  // namespace cleave::io::gltf
