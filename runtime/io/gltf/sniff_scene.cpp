#include <algorithm>
#include <string_view>

#include "io/gltf/formats.h"
#include "system/text_file.h"

namespace cleave::io {

std::optional<std::string> sniff_scene(const std::string& bytes) {
  using namespace std::string_view_literals;
  constexpr std::size_t sniffed_size = 1024;  // bytes; room for an XML prologue

  if (bytes.starts_with("glTF\2\0\0\0"sv) || bytes.starts_with("glTF\1\0\0\0"sv)) return ".glb";
  if (bytes.starts_with("Kaydara FBX Binary  \0"sv)) return ".fbx";
  if (bytes.starts_with("PK\3\4")) {
    return bytes.rfind("3D/3dmodel.model") != std::string::npos ? std::optional<std::string>(".3mf") : std::nullopt;
  }

  const std::string text = system::decode_text(bytes.substr(0, sniffed_size));
  const std::string_view start = std::string_view(text).substr(std::min(text.find_first_not_of(" \t\n"), text.size()));
  if (start.starts_with("; FBX ")) return ".fbx";
  if (start.starts_with('<') && start.find("<COLLADA") != std::string_view::npos) return ".dae";
  if (start.starts_with('{') && bytes.find("\"asset\"") != std::string::npos) return ".gltf";
  return std::nullopt;
}

}  // namespace cleave::io
