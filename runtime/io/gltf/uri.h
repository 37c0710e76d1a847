/// \file
/// The URIs of glTF's buffers and images.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace cleave::io::gltf {

inline bool is_data_uri(std::string_view uri) { return uri.starts_with("data:"); }

/// The content of a data URI, of any media type. Nothing unless it is in base64.
std::optional<std::string> decode_data_uri(std::string_view uri);

/// The name that a URI stands for: "%20" becomes a space, and a plus stays a plus.
std::string decode_percents(std::string_view uri);

/// The regular file that holds a buffer. Nothing for a URL. A scene could pass any file off as numbers, so one outside
/// the scene's folder must end in .bin.
std::optional<std::filesystem::path> find_buffer(const std::filesystem::path& scene, std::string_view uri);

}  // namespace cleave::io::gltf
