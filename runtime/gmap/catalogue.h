/// \file
/// What a mesh file holds besides numbers on cells: materials, their images, and the names of labels. No rule changes
/// it; faces refer to it through the embeddings that are named here.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "cleave/gmap.h"

namespace cleave::gmap_internal {

/// The embeddings that loaders add for a mesh's appearance. docs/formats.md lists them.
namespace field_names {
inline constexpr const char* uv = "uv";  // vec2 on corners, from the image's lower left; then uv_2, uv_3 and so on
inline constexpr const char* corner_normal = "corner_normal";      // vec3 on corners; zero where the file gave none
inline constexpr const char* corner_colour = "corner_colour";      // vec3 on corners, from 0 to 1
inline constexpr const char* corner_alpha = "corner_alpha";        // real on corners, from 0 to 1
inline constexpr const char* material = "material_index";          // int on faces: 1 is the first material, 0 is none
inline constexpr const char* object = "object_index";              // int on faces, with names; 0 is none
inline constexpr const char* group = "group_index";                // the same
inline constexpr const char* smoothing_group = "smoothing_group";  // int on faces; 0 is none
inline constexpr const char* face_colour = "face_colour";          // vec3 on faces, from 0 to 1
inline constexpr const char* face_alpha = "face_alpha";            // real on faces, from 0 to 1
/// Goes before any of these names if a module declares that name with another type or orbit.
inline constexpr const char* displaced = "file_";
}  // namespace field_names

/// The embedding of a set of texture coordinates, counted from 0.
std::string uv_name(std::size_t set);
/// Whether this is one of field_names, or a further set of texture coordinates.
bool is_appearance_name(std::string_view name);

/// Properties that only one format understands, by "format:key", such as "mtl:Ks". The value is that format's text.
using Extras = std::map<std::string, std::string>;

struct Image {
  std::string name;   // as the mesh named it, if it did
  std::string bytes;  // a whole image file; empty if it was missing, remote or no image
  bool operator==(const Image&) const = default;
};

struct Texture {
  /// "colour", "normal", "emission", "occlusion" or "metallic_roughness"; or a format's own, such as "mtl:map_Ks".
  std::string role;
  std::uint32_t image = 0;   // its place in Catalogue::images
  std::uint32_t uv_set = 0;  // from 0
  /// The image is looked up at scale * uv + offset.
  std::array<double, 2> scale{1, 1};
  std::array<double, 2> offset{0, 0};
  enum class Wrap : std::uint8_t { Repeat, Clamp, Mirror };
  std::array<Wrap, 2> wrap{};
  Extras extras;
  bool operator==(const Texture&) const = default;
};

struct Material {
  std::string name;
  Vec3 colour{1, 1, 1};  // multiplies the texture of that role
  double opacity = 1;
  Vec3 emission{};
  std::optional<double> metallic, roughness;
  std::vector<Texture> textures;
  Extras extras;
  bool operator==(const Material&) const = default;
};

/// The names of one embedding's values.
using LabelNames = std::map<std::int64_t, std::string>;

struct Catalogue {
  std::vector<Material> materials;
  std::vector<Image> images;
  /// By embedding, such as "tag", "facet_tag", "marker" or field_names::object.
  std::map<std::string, LabelNames, std::less<>> names;

  bool empty() const { return materials.empty() && images.empty() && names.empty(); }
  bool operator==(const Catalogue&) const = default;
};

/// Null if the map has none. Copies of a map, and its components, share it.
std::shared_ptr<const Catalogue> catalogue_of(const GMap& map);
void set_catalogue(GMap& map, std::shared_ptr<const Catalogue> catalogue);

}  // namespace cleave::gmap_internal
