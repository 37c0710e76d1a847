/// \file
/// A glTF file as tinygltf models it, with its buffers. tinygltf never opens a file or decodes an image, and checks
/// few indices, so every one is followed through item().
#pragma once

#include <fmt/core.h>
#include <tiny_gltf.h>

#include <filesystem>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "io/gltf/allowance.h"
#include "io/output.h"

namespace cleave::io::gltf {

/// Where an image is: at a URI, or else in a buffer view.
struct ImageSource {
  std::string name, uri;
  int view = -1;
};

class Document {
 public:
  /// Throws InputError, as all else here does, without the file's name.
  explicit Document(File file);
  Document(const Document&) = delete;
  Document& operator=(const Document&) = delete;

  /// The bytes of a buffer view.
  std::string_view view(int number) const;

  std::filesystem::path path;
  Allowance allowance;
  tinygltf::Model model;  // without buffers, images, animations, skins, cameras and lights
  std::vector<ImageSource> images;
  std::map<std::string, std::size_t> unread;  // how many animations and so on there were

 private:
  std::string_view load_buffer(const std::string& uri, std::size_t number);

  std::map<std::string, std::string> contents_;  // by path, or by a buffer's number; a GLB's is under ""
  std::vector<std::string_view> buffers_;
};

/// The URIs of a file's buffers, without loading them.
std::vector<std::string> buffer_uris(const std::string& bytes);

/// `list` is glTF's name for the items, such as "accessors".
template <class Item>
const Item& item(const std::vector<Item>& items, int number, const char* list) {
  if (number < 0 || number >= std::ssize(items)) {
    throw InputError(fmt::format("{}[{}] is used, but there are only {}", list, number, items.size()));
  }
  return items[number];
}

/// A null value unless `object` is an object that has this member.
inline const tinygltf::Value& member(const tinygltf::Value& object, const std::string& key) {
  static const tinygltf::Value null;
  return object.Has(key) ? object.Get(key) : null;
}

inline const tinygltf::Value& member(const tinygltf::ExtensionMap& extensions, const std::string& key) {
  static const tinygltf::Value null;
  const auto found = extensions.find(key);
  return found == extensions.end() ? null : found->second;
}

inline double number_or(const tinygltf::Value& value, double absent) {
  return value.IsNumber() ? value.GetNumberAsDouble() : absent;
}

/// Of an array.
inline double number_or(const tinygltf::Value& array, std::size_t place, double absent) {
  return place < array.ArrayLen() ? number_or(array.Get(static_cast<int>(place)), absent) : absent;
}

/// -1 unless it is a whole number.
inline int index_in(const tinygltf::Value& value) { return value.IsInt() ? value.GetNumberAsInt() : -1; }

}  // namespace cleave::io::gltf
