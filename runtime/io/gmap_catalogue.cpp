#include "io/gmap_catalogue.h"

#include <type_traits>
#include <utility>

#include "io/binary.h"

namespace cleave::io {
namespace {

using gmap_internal::Catalogue;
using gmap_internal::Image;
using gmap_internal::Material;
using gmap_internal::Texture;

// Each record's members, in the order of the file. Reading and writing share these lists.

template <class T, class Record>
concept Is = std::is_same_v<std::remove_const_t<T>, Record>;

void for_each_member(Is<Image> auto& image, const auto& visit) { visit(image.name, image.bytes); }

void for_each_member(Is<Texture> auto& texture, const auto& visit) {
  visit(texture.role, texture.image, texture.uv_set, texture.scale, texture.offset, texture.wrap, texture.extras);
}

void for_each_member(Is<Material> auto& material, const auto& visit) {
  visit(material.name, material.colour, material.opacity, material.emission, material.metallic, material.roughness,
        material.textures, material.extras);
}

void for_each_member(Is<Catalogue> auto& catalogue, const auto& visit) {
  visit(catalogue.materials, catalogue.images, catalogue.names);
}

class CatalogueWriter {
 public:
  explicit CatalogueWriter(std::string& bytes) : bytes_(bytes) {}

  template <class T>
  void put(const T& value) {
    if constexpr (std::is_scalar_v<T>) {
      append_binary(bytes_, value);
    } else {
      for_each_member(value, [this](const auto&... members) { (this->put(members), ...); });
    }
  }

  void put(const std::string& text) {
    put<std::uint32_t>(text.size());
    bytes_ += text;
  }

  void put(const std::optional<double>& number) {
    put<std::uint8_t>(number ? 1 : 0);
    if (number) put(*number);
  }

  template <class T, std::size_t Size>
  void put(const std::array<T, Size>& items) {
    for (const T& item : items) put(item);
  }

  template <class T>
  void put(const std::vector<T>& items) {
    put<std::uint32_t>(items.size());
    for (const T& item : items) put(item);
  }

  template <class Key, class T, class Less>
  void put(const std::map<Key, T, Less>& entries) {
    put<std::uint32_t>(entries.size());
    for (const auto& [key, value] : entries) {
      put(key);
      put(value);
    }
  }

 private:
  std::string& bytes_;
};

/// Lists grow an item at a time, so a false count runs into the file's end before it takes much memory.
class CatalogueReader {
 public:
  explicit CatalogueReader(Scanner& in) : in_(in) {}

  template <class T>
  void get(T& value) {
    if constexpr (std::is_scalar_v<T>) {
      value = in_.binary<T>();
    } else {
      for_each_member(value, [this](auto&... members) { (this->get(members), ...); });
    }
  }

  void get(Texture::Wrap& wrap) {
    wrap = static_cast<Texture::Wrap>(in_.binary<std::uint8_t>());
    if (wrap > Texture::Wrap::Mirror) in_.fail("a texture has a code that this version does not have");
  }

  void get(std::string& text) { text = in_.take(in_.binary<std::uint32_t>()); }

  void get(std::optional<double>& number) {
    if (in_.binary<std::uint8_t>() != 0) number = in_.binary<double>();
  }

  template <class T, std::size_t Size>
  void get(std::array<T, Size>& items) {
    for (T& item : items) get(item);
  }

  template <class T>
  void get(std::vector<T>& items) {
    for (auto count = in_.binary<std::uint32_t>(); count > 0; --count) get(items.emplace_back());
  }

  template <class Key, class T, class Less>
  void get(std::map<Key, T, Less>& entries) {
    for (auto count = in_.binary<std::uint32_t>(); count > 0; --count) {
      Key key{};
      get(key);
      get(entries[std::move(key)]);
    }
  }

 private:
  Scanner& in_;
};

}  // namespace

void append_catalogue(const Catalogue& catalogue, std::string& bytes) { CatalogueWriter(bytes).put(catalogue); }

Catalogue read_catalogue(Scanner& in) {
  Catalogue catalogue;
  CatalogueReader(in).get(catalogue);

  for (const Material& material : catalogue.materials) {
    for (const Texture& texture : material.textures) {
      if (texture.image >= catalogue.images.size()) in.fail("a texture has an image that the file does not hold");
    }
  }
  return catalogue;
}

}  // namespace cleave::io
