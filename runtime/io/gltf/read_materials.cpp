#include "io/gltf/read_materials.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "io/gltf/extensions.h"
#include "io/gltf/uri.h"
#include "io/images.h"
#include "system/text_file.h"

namespace cleave::io::gltf {
namespace {

/// The members that all of tinygltf's kinds of TextureInfo have.
struct TextureUse {
  int texture = -1;
  int uv_set = 0;
  const tinygltf::Value& transform;
  double strength = 1;
};

template <class Info>
TextureUse use_of(const Info& info, double strength = 1) {
  return {info.index, info.texCoord, member(info.extensions, extension::texture_transform), strength};
}

mesh::Texture::Wrap wrap_of(int code) {
  if (code == TINYGLTF_TEXTURE_WRAP_CLAMP_TO_EDGE) return mesh::Texture::Wrap::Clamp;
  return code == TINYGLTF_TEXTURE_WRAP_MIRRORED_REPEAT ? mesh::Texture::Wrap::Mirror : mesh::Texture::Wrap::Repeat;
}

void read_sampler(const tinygltf::Sampler& sampler, mesh::Texture& texture) {
  texture.wrap = {wrap_of(sampler.wrapS), wrap_of(sampler.wrapT)};
  if (sampler.magFilter >= 0) texture.extras[extra::mag_filter] = std::to_string(sampler.magFilter);
  if (sampler.minFilter >= 0) texture.extras[extra::min_filter] = std::to_string(sampler.minFilter);
}

void read_transform(const tinygltf::Value& transform, mesh::Texture& texture) {
  const tinygltf::Value& scale = member(transform, "scale");
  const tinygltf::Value& offset = member(transform, "offset");
  texture.scale = {number_or(scale, 0, 1), number_or(scale, 1, 1)};
  texture.offset = {number_or(offset, 0, 0), flipped_offset(texture.scale[1], number_or(offset, 1, 0))};

  if (const int set = index_in(member(transform, "texCoord")); set >= 0) texture.uv_set = set;
  const double rotation = number_or(member(transform, "rotation"), 0);
  if (rotation != 0) texture.extras[extra::rotation] = fmt::format("{}", rotation);
}

void read_alpha(const tinygltf::Material& source, double alpha, mesh::Material& material) {
  // An opaque material ignores its alpha, and an opacity below 1 says by itself that the material is blended.
  if (source.alphaMode == "MASK") {
    material.opacity = alpha;
    material.extras[extra::alpha_mode] = source.alphaMode;
    material.extras[extra::alpha_cutoff] = fmt::format("{}", source.alphaCutoff);
  } else if (source.alphaMode == "BLEND") {
    material.opacity = alpha;
    if (alpha >= 1) material.extras[extra::alpha_mode] = source.alphaMode;
  }
}

class MaterialReader {
 public:
  MaterialReader(Document& document, Scene& scene) : document_(document), scene_(scene) {}

  mesh::Material read(const tinygltf::Material& source) {
    mesh::Material material;
    if (!source.name.empty()) material.name = system::plain_name(source.name);
    if (source.extensions.contains(extension::specular_glossiness)) {
      read_diffuse(source, material);
    } else {
      read_metallic_roughness(source, material);
    }

    const double strength =
        number_or(member(member(source.extensions, extension::emissive_strength), "emissiveStrength"), 1);
    const std::vector<double>& emission = source.emissiveFactor;
    if (emission.size() == 3) material.emission = strength * Vec3{emission[0], emission[1], emission[2]};
    if (source.doubleSided) material.extras[extra::double_sided] = "true";
    if (source.extensions.contains(extension::unlit)) material.extras[extra::unlit] = "true";

    add_texture("normal", use_of(source.normalTexture, source.normalTexture.scale), material);
    add_texture("occlusion", use_of(source.occlusionTexture, source.occlusionTexture.strength), material);
    add_texture("emission", use_of(source.emissiveTexture), material);
    return material;
  }

  void report() const {
    scene_.note_images(image_notes_);
    scene_.note_left_out("textures without an image", imageless_);
    scene_.note_left_out("embedded textures that are not images", not_images_);
    scene_.note_left_out("images that no texture of a material shows", document_.images.size() - places_.size());
  }

 private:
  void read_metallic_roughness(const tinygltf::Material& source, mesh::Material& material) {
    const tinygltf::PbrMetallicRoughness& surface = source.pbrMetallicRoughness;
    const std::vector<double>& colour = surface.baseColorFactor;
    material.colour = {colour.at(0), colour.at(1), colour.at(2)};
    read_alpha(source, colour.at(3), material);
    material.metallic = surface.metallicFactor;
    material.roughness = surface.roughnessFactor;

    add_texture("colour", use_of(surface.baseColorTexture), material);
    add_texture("metallic_roughness", use_of(surface.metallicRoughnessTexture), material);
  }

  /// The older model of specular colour and glossiness, as a material that is no metal.
  void read_diffuse(const tinygltf::Material& source, mesh::Material& material) {
    const tinygltf::Value& surface = member(source.extensions, extension::specular_glossiness);
    const tinygltf::Value& colour = member(surface, "diffuseFactor");
    material.colour = {number_or(colour, 0, 1), number_or(colour, 1, 1), number_or(colour, 2, 1)};
    read_alpha(source, number_or(colour, 3, 1), material);
    material.metallic = 0;
    material.roughness = 1 - number_or(member(surface, "glossinessFactor"), 1);

    const tinygltf::Value& info = member(surface, "diffuseTexture");
    const TextureUse use{index_in(member(info, "index")), std::max(index_in(member(info, "texCoord")), 0),
                         member(member(info, "extensions"), extension::texture_transform)};
    add_texture("colour", use, material);
  }

  void add_texture(const char* role, const TextureUse& use, mesh::Material& material) {
    if (use.texture < 0) return;
    const tinygltf::Texture& source = item(document_.model.textures, use.texture, "textures");

    // PNG or JPEG is preferred, where the file offers a choice.
    int image = source.source;
    for (const char* name : {extension::webp, extension::basis}) {
      if (image < 0) image = index_in(member(member(source.extensions, name), "source"));
    }
    if (image < 0) {
      ++imageless_;
      return;
    }
    const auto [place, is_new] = places_.try_emplace(image);
    if (is_new) place->second = add_image(item(document_.images, image, "images"));
    if (place->second == abi::none) return;

    mesh::Texture texture{.role = role, .image = place->second, .uv_set = static_cast<std::uint32_t>(use.uv_set)};
    read_transform(use.transform, texture);
    if (source.sampler >= 0) read_sampler(item(document_.model.samplers, source.sampler, "samplers"), texture);
    if (use.strength != 1) texture.extras[extra::strength] = fmt::format("{}", use.strength);
    material.textures.push_back(std::move(texture));
  }

  /// Returns its place among the scene's images, or none.
  std::uint32_t add_image(const ImageSource& source) {
    mesh::Image image;
    if (source.uri.empty() || is_data_uri(source.uri)) {
      if (!source.name.empty()) image.name = system::plain_name(source.name);
      image.bytes =
          source.view >= 0 ? std::string(document_.view(source.view)) : decode_data_uri(source.uri).value_or("");
      if (!image_extension(image.bytes)) {
        ++not_images_;
        return abi::none;
      }
    } else {
      image = load_named(source.uri);
    }

    document_.allowance.spend(image.bytes.size(), 1, "its images");
    scene_.images.push_back(std::move(image));
    return scene_.images.size() - 1;
  }

  mesh::Image load_named(const std::string& uri) {
    // Some programs do not encode a percent sign that is in a name.
    std::string name = decode_percents(uri);
    if (!find_beside(document_.path, name) && find_beside(document_.path, uri)) name = uri;
    mesh::Image image = load_image(document_.path, name, image_notes_);
    document_.allowance.add_file(image.bytes.size());
    return image;
  }

  Document& document_;
  Scene& scene_;
  std::map<int, std::uint32_t> places_;  // of the file's images among the scene's
  std::vector<std::string> image_notes_;
  std::size_t imageless_ = 0, not_images_ = 0;
};

}  // namespace

void read_materials(Document& document, Scene& scene) {
  MaterialReader reader(document, scene);
  for (const tinygltf::Material& material : document.model.materials) scene.materials.push_back(reader.read(material));
  reader.report();
}

}  // namespace cleave::io::gltf
