#pragma once

#include <optional>
#include <string>

namespace cleave::io::gltf {

struct PortableImage {
  std::string media_type, bytes;
};

/// PNG, JPEG and WebP as they are, and BMP, GIF, HDR, PSD and TGA as PNG. Nothing for any other, or a damaged one.
std::optional<PortableImage> make_portable(const std::string& bytes);

}  // namespace cleave::io::gltf
