#include "io/gltf/uri.h"

#include <tiny_gltf.h>

#include <algorithm>
#include <charconv>
#include <vector>

#include "io/images.h"
#include "system/text_file.h"

namespace cleave::io::gltf {

std::optional<std::string> decode_data_uri(std::string_view uri) {
  const std::size_t comma = uri.find(',');
  if (comma == std::string_view::npos || !uri.substr(0, comma).ends_with(";base64")) return std::nullopt;

  // tinygltf knows only a few media types, and the content tells what it is anyway.
  std::string plain = "data:application/octet-stream;base64";
  plain += uri.substr(comma);
  std::vector<unsigned char> bytes;
  std::string media_type;
  if (!tinygltf::DecodeDataURI(&bytes, media_type, plain, 0, false)) return std::nullopt;
  return std::string(bytes.begin(), bytes.end());
}

std::string decode_percents(std::string_view uri) {
  std::string name;
  for (std::size_t at = 0; at < uri.size(); ++at) {
    const std::string_view digits = uri.substr(at + 1, 2);
    const char* const first = digits.data();
    const char* const end = first + digits.size();
    unsigned char code = 0;
    if (uri[at] == '%' && digits.size() == 2 && std::from_chars(first, end, code, 16).ptr == end) {
      name += static_cast<char>(code);
      at += 2;
    } else {
      name += uri[at];
    }
  }
  return name;
}

std::optional<std::filesystem::path> find_buffer(const std::filesystem::path& scene, std::string_view uri) {
  // Some programs do not encode a percent sign that is in a name.
  std::optional<std::filesystem::path> path = find_beside(scene, decode_percents(uri));
  if (!path) path = find_beside(scene, uri);
  if (!path || system::lower_case(path->extension().string()) == ".bin") return path;

  const std::filesystem::path folder = std::filesystem::absolute(scene).parent_path().lexically_normal();
  const std::filesystem::path within = std::filesystem::absolute(*path).lexically_normal().lexically_relative(folder);
  return within.empty() || *within.begin() == ".." ? std::nullopt : path;
}

}  // namespace cleave::io::gltf
