#include "io/gltf/write_materials.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <map>
#include <optional>
#include <set>

#include "io/gltf/buffer.h"
#include "io/gltf/extensions.h"
#include "io/gltf/portable_image.h"
#include "system/text_file.h"

namespace cleave::io::gltf {
namespace {

using tinygltf::Value;

constexpr const char* shininess_key = "mtl:Ns";
constexpr double greatest_shininess = 1000;  // the end of the range of MTL's Ns
constexpr double matte_roughness = 0.9;      // for a material that says nothing; chosen by eye

double finite_or(double value, double otherwise) { return std::isfinite(value) ? value : otherwise; }
double to_share(double value) { return std::clamp(finite_or(value, 1), 0.0, 1.0); }

std::optional<double> number_among(const gmap_internal::Extras& extras, const char* key) {
  const auto found = extras.find(key);
  if (found == extras.end()) return std::nullopt;

  const std::string& text = found->second;
  double number = 0;
  const bool is_number = std::from_chars(text.data(), text.data() + text.size(), number).ec == std::errc();
  return is_number && std::isfinite(number) ? std::optional(number) : std::nullopt;
}

/// Blender writes Ns = 1000 (1 - roughness)^2, which is undone here.
double roughness_of(const mesh::Material& material) {
  if (material.roughness) return to_share(*material.roughness);
  const std::optional<double> shininess = number_among(material.extras, shininess_key);
  return shininess ? 1 - std::sqrt(to_share(*shininess / greatest_shininess)) : matte_roughness;
}

/// MTL cuts a shape out of a face by naming the colour's image for its opacity too. In glTF that is the image's alpha.
bool is_cutout(const mesh::Texture& texture, const mesh::Material& material) {
  return texture.role == "mtl:map_d" && std::ranges::any_of(material.textures, [&](const mesh::Texture& other) {
           return other.role == "colour" && other.image == texture.image;
         });
}

void write_alpha(const mesh::Material& material, tinygltf::Material& written) {
  const auto mode = material.extras.find(extra::alpha_mode);
  const std::string given = mode == material.extras.end() ? "" : mode->second;
  if (given == "MASK") {
    written.alphaMode = given;
    written.alphaCutoff =
        std::max(number_among(material.extras, extra::alpha_cutoff).value_or(written.alphaCutoff), 0.0);
  } else if (given == "BLEND" || material.opacity < 1) {
    written.alphaMode = "BLEND";
  }
}

int wrap_code(mesh::Texture::Wrap wrap) {
  if (wrap == mesh::Texture::Wrap::Clamp) return TINYGLTF_TEXTURE_WRAP_CLAMP_TO_EDGE;
  return wrap == mesh::Texture::Wrap::Mirror ? TINYGLTF_TEXTURE_WRAP_MIRRORED_REPEAT : TINYGLTF_TEXTURE_WRAP_REPEAT;
}

/// -1 for none. Only minification can use mipmaps.
int filter_code(const mesh::Texture& texture, const char* key, bool allows_mipmaps) {
  const double code = number_among(texture.extras, key).value_or(-1);
  const bool is_plain = code == TINYGLTF_TEXTURE_FILTER_NEAREST || code == TINYGLTF_TEXTURE_FILTER_LINEAR;
  const bool is_mipmap =
      code >= TINYGLTF_TEXTURE_FILTER_NEAREST_MIPMAP_NEAREST && code <= TINYGLTF_TEXTURE_FILTER_LINEAR_MIPMAP_LINEAR;
  return is_plain || (allows_mipmaps && is_mipmap) ? static_cast<int>(code) : -1;
}

/// Only the members that change something.
Value::Object transform_for(const mesh::Texture& texture) {
  const auto pair = [](double u, double v) { return Value(Value::Array{Value(u), Value(v)}); };
  const double scale_u = finite_or(texture.scale[0], 1);
  const double scale_v = finite_or(texture.scale[1], 1);
  const double offset_u = finite_or(texture.offset[0], 0);
  const double offset_v = finite_or(flipped_offset(scale_v, texture.offset[1]), 0);

  Value::Object transform;
  if (scale_u != 1 || scale_v != 1) transform["scale"] = pair(scale_u, scale_v);
  if (offset_u != 0 || offset_v != 0) transform["offset"] = pair(offset_u, offset_v);
  if (const auto rotation = number_among(texture.extras, extra::rotation)) transform["rotation"] = Value(*rotation);
  return transform;
}

/// "Ks" for "mtl:Ks".
std::string without_format(const std::string& key) { return system::plain_name(key.substr(key.find(':') + 1)); }

class MaterialWriter {
 public:
  MaterialWriter(const mesh::Catalogue& catalogue, std::size_t uv_sets, tinygltf::Model& model)
      : catalogue_(catalogue), uv_sets_(uv_sets), model_(model) {}

  void write(const mesh::Material& material) {
    tinygltf::Material written;
    if (!material.name.empty()) written.name = system::plain_name(material.name);

    tinygltf::PbrMetallicRoughness& surface = written.pbrMetallicRoughness;
    const auto [red, green, blue] = material.colour;
    surface.baseColorFactor = {to_share(red), to_share(green), to_share(blue), to_share(material.opacity)};
    if (Vec3{to_share(red), to_share(green), to_share(blue)} != material.colour) lost_.insert("colours beyond 0 to 1");
    surface.metallicFactor = to_share(material.metallic.value_or(0));
    surface.roughnessFactor = roughness_of(material);
    write_alpha(material, written);
    write_emission(material.emission, written);

    written.doubleSided = material.extras.contains(extra::double_sided);
    if (material.extras.contains(extra::unlit)) extend(written.extensions, extension::unlit, {});
    note_foreign(material.extras);

    for (const mesh::Texture& texture : material.textures) {
      if (is_cutout(texture, material)) {
        written.alphaMode = "BLEND";
      } else {
        write_texture(texture, written);
      }
    }
    model_.materials.push_back(std::move(written));
  }

  void report(const Output& output) const {
    const auto say = [&](const char* text, const std::set<std::string>& names) {
      if (!names.empty()) output.say(fmt::format("{}: {}", text, fmt::join(names, ", ")));
    };
    say("has no room for these properties of materials", lost_);
    say("holds its images, so it leaves out the textures whose images were not found", missing_);
    say("takes PNG, JPEG and WebP, so it leaves out images that cannot be converted", unconverted_);
    say("takes no texture without its texture coordinates, so it leaves out", unmapped_);
  }

 private:
  void use_extension(const char* name) {
    if (std::ranges::count(model_.extensionsUsed, name) == 0) model_.extensionsUsed.emplace_back(name);
  }

  void extend(tinygltf::ExtensionMap& extensions, const char* name, Value::Object content) {
    extensions[name] = Value(std::move(content));
    use_extension(name);
  }

  void note_foreign(const gmap_internal::Extras& extras) {
    for (const auto& [key, value] : extras) {
      if (!key.starts_with("gltf:") && key != shininess_key) lost_.insert(without_format(key));
    }
  }

  /// glTF's factor ends at 1, and an extension multiplies it.
  void write_emission(const Vec3& emission, tinygltf::Material& written) {
    double strength = 1;
    for (const double channel : emission) strength = std::max(strength, finite_or(channel, 0));
    for (const double channel : emission) written.emissiveFactor.push_back(to_share(finite_or(channel, 0) / strength));
    if (strength > 1) extend(written.extensions, extension::emissive_strength, {{"emissiveStrength", Value(strength)}});
  }

  void write_texture(const mesh::Texture& texture, tinygltf::Material& written) {
    const double strength = number_among(texture.extras, extra::strength).value_or(1);
    if (texture.role == "colour") {
      fill(texture, written.pbrMetallicRoughness.baseColorTexture);
    } else if (texture.role == "metallic_roughness") {
      fill(texture, written.pbrMetallicRoughness.metallicRoughnessTexture);
    } else if (texture.role == "emission") {
      fill(texture, written.emissiveTexture);
    } else if (texture.role == "normal") {
      fill(texture, written.normalTexture);
      written.normalTexture.scale = strength;
    } else if (texture.role == "occlusion") {
      fill(texture, written.occlusionTexture);
      written.occlusionTexture.strength = to_share(strength);
    } else {
      lost_.insert(without_format(texture.role));
    }
  }

  /// `info` is one of tinygltf's kinds of TextureInfo.
  template <class Info>
  void fill(const mesh::Texture& texture, Info& info) {
    if (info.index >= 0) {
      lost_.insert("a second texture for " + texture.role);
      return;
    }
    info.index = add_texture(texture);
    if (info.index < 0) return;

    info.texCoord = static_cast<int>(texture.uv_set);
    Value::Object transform = transform_for(texture);
    if (!transform.empty()) extend(info.extensions, extension::texture_transform, std::move(transform));
  }

  /// Returns its number, or -1.
  int add_texture(const mesh::Texture& texture) {
    if (texture.uv_set >= uv_sets_) {
      unmapped_.insert(quoted_name(texture.image));
      return -1;
    }
    const auto [image, is_new] = images_.try_emplace(texture.image);
    if (is_new) image->second = add_image(texture.image);
    if (image->second < 0) return -1;
    note_foreign(texture.extras);

    tinygltf::Texture written;
    written.sampler = add_sampler(texture);
    if (model_.images[image->second].mimeType == "image/webp") {
      extend(written.extensions, extension::webp, {{"source", Value(image->second)}});
      model_.extensionsRequired = {extension::webp};
    } else {
      written.source = image->second;
    }
    model_.textures.push_back(std::move(written));
    return static_cast<int>(model_.textures.size() - 1);
  }

  int add_sampler(const mesh::Texture& texture) {
    tinygltf::Sampler sampler;
    sampler.wrapS = wrap_code(texture.wrap[0]);
    sampler.wrapT = wrap_code(texture.wrap[1]);
    sampler.magFilter = filter_code(texture, extra::mag_filter, false);
    sampler.minFilter = filter_code(texture, extra::min_filter, true);

    const auto place = std::ranges::find(model_.samplers, sampler) - model_.samplers.begin();
    if (place == std::ssize(model_.samplers)) model_.samplers.push_back(sampler);
    return static_cast<int>(place);
  }

  /// Returns its number, or -1.
  int add_image(std::uint32_t number) {
    const mesh::Image& image = catalogue_.images.at(number);
    const std::optional<PortableImage> portable = make_portable(image.bytes);
    if (!portable) {
      (image.bytes.empty() ? missing_ : unconverted_).insert(quoted_name(number));
      return -1;
    }

    tinygltf::Image& written = model_.images.emplace_back();
    if (!image.name.empty()) written.name = system::plain_name(image.name);
    written.mimeType = portable->media_type;
    written.bufferView = add_view<char>(model_, portable->bytes);
    return static_cast<int>(model_.images.size() - 1);
  }

  std::string quoted_name(std::uint32_t image) const {
    const std::string& name = catalogue_.images.at(image).name;
    return name.empty() ? fmt::format("image {}", image + 1) : "'" + system::plain_name(name) + "'";
  }

  const mesh::Catalogue& catalogue_;
  std::size_t uv_sets_;
  tinygltf::Model& model_;
  std::map<std::uint32_t, int> images_;  // the model's, by the catalogue's
  std::set<std::string> lost_, missing_, unconverted_, unmapped_;
};

}  // namespace

void write_materials(const mesh::Catalogue& catalogue, std::size_t uv_sets, tinygltf::Model& model, Output& output) {
  MaterialWriter writer(catalogue, uv_sets, model);
  for (const mesh::Material& material : catalogue.materials) writer.write(material);
  writer.report(output);
  output.keep_materials();
}

}  // namespace cleave::io::gltf
