/// \file
/// The image files that meshes name. Nothing here uses the network, and no file is taken in unless it is an image.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/output.h"

namespace cleave::io {

/// The usual extension, such as ".png", of the format that the content shows. Nothing if it is no image.
std::optional<std::string> image_extension(std::string_view bytes);

/// The regular file that a mesh means by a name: relative to its folder, with backslashes for slashes, in another case
/// of letters, or else by its last part in that folder or in "textures" there. Nothing for a URL.
std::optional<std::filesystem::path> find_beside(const std::filesystem::path& mesh, std::string_view name);

/// The image that a mesh names. If it is remote, missing or no image, it has only its name, and `notes` says why.
mesh::Image load_image(const std::filesystem::path& mesh, const std::string& name, std::vector<std::string>& notes);

/// Adds the images to the files beside an output, and returns the name by which to refer to each. An image without
/// content keeps its name. No name is that of an existing file with other content, so nothing is overwritten.
std::vector<std::string> place_images(const std::vector<mesh::Image>& images, Output& output);

}  // namespace cleave::io
