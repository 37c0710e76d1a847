#include "io/gltf/check_json.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <functional>
#include <initializer_list>
#include <limits>
#include <string>

#include "cleave/error.h"
#include "system/text_file.h"

namespace cleave::io::gltf {
namespace {

constexpr double largest_index = std::numeric_limits<std::int32_t>::max();
constexpr double largest_size = std::numeric_limits<std::uint32_t>::max();

/// A JSON object, and the way to it for messages.
class JsonObject {
 public:
  using Keys = std::initializer_list<const char*>;
  using Check = std::function<void(const JsonObject&)>;

  JsonObject(nlohmann::json& value, std::string place) : value_(value), place_(std::move(place)) {
    if (!value.is_object()) throw InputError((place_.empty() ? "the JSON" : place_) + " must be an object");
  }

  void require(Keys keys) const {
    for (const char* key : keys) {
      if (find(key) == nullptr) throw InputError(place_of(key) + " is missing");
    }
  }

  /// Indices and codes, which may be absent.
  void indices(Keys keys) const {
    for (const char* key : keys) {
      nlohmann::json* index = find(key);
      if (index != nullptr && index->is_number() && index->get<double>() == -1) {
        value_.erase(key);
      } else if (index != nullptr) {
        make_whole(*index, key, largest_index);
      }
    }
  }

  void sizes(Keys keys) const {
    for (const char* key : keys) {
      if (nlohmann::json* size = find(key)) make_whole(*size, key, largest_size);
    }
  }

  void index_list(const char* key) const {
    if (nlohmann::json* list = find_list(key)) {
      for (nlohmann::json& index : *list) make_whole(index, key, largest_index);
    }
  }

  void all_are_indices() const {
    for (const auto& entry : value_.items()) make_whole(entry.value(), entry.key(), largest_index);
  }

  void numbers(const char* key, std::size_t count) const {
    const nlohmann::json* list = find_list(key);
    if (list == nullptr) return;
    if (list->size() != count || !std::ranges::all_of(*list, &nlohmann::json::is_number)) {
      throw InputError(fmt::format("{} must be {} numbers", place_of(key), count));
    }
  }

  void texts(Keys keys) const {
    for (const char* key : keys) {
      const nlohmann::json* text = find(key);
      if (text != nullptr && !text->is_string()) throw InputError(place_of(key) + " must be a string");
    }
  }

  void object(const char* key, const Check& check) const {
    if (nlohmann::json* inner = find(key)) check({*inner, place_of(key)});
  }

  void objects(const char* key, const Check& check) const {
    nlohmann::json* list = find_list(key);
    for (std::size_t k = 0; list != nullptr && k < list->size(); ++k) {
      check({(*list)[k], fmt::format("{}[{}]", place_of(key), k)});
    }
  }

 private:
  std::string place_of(const std::string& key) const {
    return (place_.empty() ? "" : place_ + ".") + system::plain_name(key);
  }

  /// A member that is null is removed.
  nlohmann::json* find(const char* key) const {
    const auto found = value_.find(key);
    if (found == value_.end()) return nullptr;
    if (!found->is_null()) return &*found;
    value_.erase(found);
    return nullptr;
  }

  nlohmann::json* find_list(const char* key) const {
    nlohmann::json* list = find(key);
    if (list != nullptr && !list->is_array()) throw InputError(place_of(key) + " must be a list");
    return list;
  }

  void make_whole(nlohmann::json& value, const std::string& key, double largest) const {
    const double number = value.is_number() ? value.get<double>() : -1;
    if (number < 0 || number > largest || number != std::floor(number)) {
      throw InputError(fmt::format("{} must be a whole number from 0 to {}", place_of(key), largest));
    }
    value = static_cast<std::uint64_t>(number);
  }

  nlohmann::json& value_;
  std::string place_;
};

void check_accessor(const JsonObject& accessor) {
  accessor.require({"componentType", "count", "type"});
  accessor.indices({"bufferView", "componentType"});
  accessor.sizes({"byteOffset", "count"});
  accessor.object("sparse", [](const JsonObject& sparse) {
    sparse.require({"count", "indices", "values"});
    sparse.indices({"count"});
    for (const char* key : {"indices", "values"}) {
      sparse.object(key, [](const JsonObject& array) { array.indices({"bufferView", "byteOffset", "componentType"}); });
    }
  });
}

void check_primitive(const JsonObject& primitive) {
  primitive.require({"attributes"});
  primitive.indices({"indices", "material", "mode"});
  primitive.object("attributes", &JsonObject::all_are_indices);
}

void check_node(const JsonObject& node) {
  node.indices({"mesh"});
  node.index_list("children");
  node.numbers("matrix", 16);
  node.numbers("translation", 3);
  node.numbers("rotation", 4);
  node.numbers("scale", 3);
}

void check_material(const JsonObject& material) {
  const auto check_use = [](const JsonObject& use) { use.indices({"index", "texCoord"}); };
  material.numbers("emissiveFactor", 3);
  for (const char* key : {"normalTexture", "occlusionTexture", "emissiveTexture"}) material.object(key, check_use);
  material.object("pbrMetallicRoughness", [&](const JsonObject& surface) {
    surface.numbers("baseColorFactor", 4);
    for (const char* key : {"baseColorTexture", "metallicRoughnessTexture"}) surface.object(key, check_use);
  });
}

}  // namespace

void check_json(nlohmann::json& root) {
  const JsonObject file(root, "");
  file.indices({"scene"});
  file.objects("scenes", [](const JsonObject& scene) { scene.index_list("nodes"); });
  file.objects("nodes", check_node);
  file.objects("meshes", [](const JsonObject& mesh) { mesh.objects("primitives", check_primitive); });

  file.objects("accessors", check_accessor);
  file.objects("bufferViews", [](const JsonObject& view) {
    view.require({"buffer", "byteLength"});
    view.indices({"buffer", "byteStride"});
    view.sizes({"byteOffset", "byteLength"});
  });
  file.objects("buffers", [](const JsonObject& buffer) {
    buffer.require({"byteLength"});
    buffer.sizes({"byteLength"});
    buffer.texts({"uri"});
  });

  file.objects("materials", check_material);
  file.objects("textures", [](const JsonObject& texture) { texture.indices({"sampler", "source"}); });
  file.objects("samplers",
               [](const JsonObject& sampler) { sampler.indices({"wrapS", "wrapT", "minFilter", "magFilter"}); });
  file.objects("images", [](const JsonObject& image) {
    image.indices({"bufferView"});
    image.texts({"name", "uri"});
  });
}

}  // namespace cleave::io::gltf
