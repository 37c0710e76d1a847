/// \file
/// How cleave-importer hands a scene over: its members one after another, as they lie in memory.
#pragma once

#include <cstring>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "cleave/error.h"
#include "io/gltf/scene.h"

namespace cleave::io::gltf {

/// What cleave-importer says by its exit status. The failures start at 10, so that none is taken for the loader's.
enum class ImporterStatus : std::uint8_t {
  Read = 0,
  Refused = 10,  // and its output is the reason
  OutOfMemory = 11,
  CannotWrite = 12,
};

/// Packs or unpacks a scene, so that its members are listed only once.
template <bool IsUnpacking>
class SceneCodec {
 public:
  std::string bytes;

  void operator()(Scene& scene) {
    each(scene.geometries, scene.placements, scene.joining, scene.materials, scene.images, scene.notes);
  }

 private:
  void each(auto&... members) { (code(members), ...); }

  void code(Geometry& geometry) { each(geometry.name, geometry.parts); }
  void code(Part& part) { each(part.points, part.ranks, part.fields, part.sides, part.materials, part.corners); }
  void code(Placement& placement) { each(placement.geometry, placement.transform, placement.name); }
  void code(mesh::Field& field) { each(field.name, field.type, field.values); }
  void code(mesh::Image& image) { each(image.name, image.bytes); }
  void code(mesh::Texture& texture) {
    each(texture.role, texture.image, texture.uv_set, texture.scale, texture.offset, texture.wrap, texture.extras);
  }
  void code(mesh::Material& material) {
    each(material.name, material.colour, material.opacity, material.emission, material.metallic, material.roughness,
         material.textures, material.extras);
  }

  void code(gmap_internal::Extras& extras) {
    std::vector<std::string> texts;
    for (const auto& [key, value] : extras) texts.insert(texts.end(), {key, value});
    code(texts);
    for (std::size_t k = 0; k + 1 < texts.size(); k += 2) extras[texts[k]] = texts[k + 1];
  }

  template <class Plain>
    requires std::is_trivially_copyable_v<Plain>
  void code(Plain& value) {
    copy(&value, sizeof value);
  }

  /// A string or a vector.
  template <class List>
    requires requires(List list) { list.resize(0); }
  void code(List& list) {
    using Item = typename List::value_type;
    std::size_t size = list.size();
    code(size);
    if constexpr (IsUnpacking) {
      require(size);
      list.resize(size);
    }

    if constexpr (std::is_trivially_copyable_v<Item>) {
      if (size > 0) copy(list.data(), size * sizeof(Item));
    } else {
      for (Item& item : list) code(item);
    }
  }

  void require(std::size_t size) const {
    if (size > bytes.size() - unpacked_) throw InputError("the importer's result is cut short");
  }

  void copy(void* data, std::size_t size) {
    if constexpr (IsUnpacking) {
      require(size);
      std::memcpy(data, &bytes[unpacked_], size);
      unpacked_ += size;
    } else {
      bytes.append(static_cast<const char*>(data), size);
    }
  }

  std::size_t unpacked_ = 0;  // bytes
};

using ScenePacker = SceneCodec<false>;
using SceneUnpacker = SceneCodec<true>;

}  // namespace cleave::io::gltf
