#include "io/gltf/importer/convert_materials.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>
#include <span>

#include "io/gltf/extensions.h"

namespace cleave::io::gltf {
namespace {

/// Where glTF has no such role, MTL's is taken. Of two kinds with one role, the first that a material has counts.
constexpr std::array<std::pair<aiTextureType, const char*>, 16> texture_roles{
    {{aiTextureType_BASE_COLOR, "colour"},
     {aiTextureType_DIFFUSE, "colour"},
     {aiTextureType_NORMALS, "normal"},
     {aiTextureType_NORMAL_CAMERA, "normal"},
     {aiTextureType_EMISSION_COLOR, "emission"},
     {aiTextureType_EMISSIVE, "emission"},
     {aiTextureType_AMBIENT_OCCLUSION, "occlusion"},
     {aiTextureType_LIGHTMAP, "occlusion"},
     {aiTextureType_AMBIENT, "mtl:map_Ka"},
     {aiTextureType_SPECULAR, "mtl:map_Ks"},
     {aiTextureType_SHININESS, "mtl:map_Ns"},
     {aiTextureType_OPACITY, "mtl:map_d"},
     {aiTextureType_HEIGHT, "mtl:bump"},
     {aiTextureType_DISPLACEMENT, "mtl:disp"},
     {aiTextureType_METALNESS, "mtl:map_Pm"},
     {aiTextureType_DIFFUSE_ROUGHNESS, "mtl:map_Pr"}}};

mesh::Texture::Wrap wrap_from(int mode) {
  if (mode == aiTextureMapMode_Clamp || mode == aiTextureMapMode_Decal) return mesh::Texture::Wrap::Clamp;
  return mode == aiTextureMapMode_Mirror ? mesh::Texture::Wrap::Mirror : mesh::Texture::Wrap::Repeat;
}

void convert_colours(const aiMaterial& source, mesh::Material& material) {
  aiColor3D colour;
  const auto has_colour = [&](auto... key) { return source.Get(key..., colour) == AI_SUCCESS; };
  if (has_colour(AI_MATKEY_BASE_COLOR) || has_colour(AI_MATKEY_COLOR_DIFFUSE)) {
    material.colour = {colour.r, colour.g, colour.b};
  }
  if (has_colour(AI_MATKEY_COLOR_EMISSIVE)) material.emission = {colour.r, colour.g, colour.b};
  if (has_colour(AI_MATKEY_COLOR_SPECULAR) && !colour.IsBlack()) {
    material.extras["mtl:Ks"] = fmt::format("{} {} {}", colour.r, colour.g, colour.b);
  }

  float number = 0;
  const auto has_number = [&](auto... key) { return source.Get(key..., number) == AI_SUCCESS; };
  if (has_number(AI_MATKEY_OPACITY)) material.opacity = number;
  if (has_number(AI_MATKEY_METALLIC_FACTOR)) material.metallic = number;
  if (has_number(AI_MATKEY_ROUGHNESS_FACTOR)) material.roughness = number;
  if (has_number(AI_MATKEY_SHININESS)) material.extras["mtl:Ns"] = fmt::format("{}", number);

  int is_two_sided = 0;
  source.Get(AI_MATKEY_TWOSIDED, is_two_sided);
  if (is_two_sided != 0) material.extras[extra::double_sided] = "true";
}

class MaterialConverter {
 public:
  MaterialConverter(const aiScene& source, Scene& scene) : source_(source), scene_(scene) {}

  mesh::Material convert(const aiMaterial& source) {
    mesh::Material material{.name = source.GetName().C_Str()};
    convert_colours(source, material);

    for (const auto& [type, role] : texture_roles) {
      const bool has_role = std::ranges::count(material.textures, role, &mesh::Texture::role) > 0;
      if (!has_role && source.GetTextureCount(type) > 0) add_texture(source, type, role, material);
    }
    for (int type = aiTextureType_DIFFUSE; type <= AI_TEXTURE_TYPE_MAX; ++type) {
      lost_textures_ += source.GetTextureCount(static_cast<aiTextureType>(type));
    }
    lost_textures_ -= material.textures.size();

    // In these formats a texture replaces its colour, and does not multiply it.
    for (const mesh::Texture& texture : material.textures) {
      if (texture.role == "colour") material.colour = {1, 1, 1};
      if (texture.role == "emission") material.emission = {1, 1, 1};
    }
    return material;
  }

  void report() const {
    scene_.note_left_out("layers and further kinds of textures", lost_textures_);
    scene_.note_left_out("rotations of textures", rotations_);
  }

 private:
  void add_texture(const aiMaterial& source, aiTextureType type, const char* role, mesh::Material& material) {
    aiString path;
    if (source.Get(AI_MATKEY_TEXTURE(type, 0), path) != AI_SUCCESS || path.length == 0) return;
    mesh::Texture texture{.role = role, .image = image_at(path.C_Str())};

    const auto number = [&](auto... key) {
      int value = 0;
      source.Get(key..., value);
      return value;
    };
    texture.uv_set = std::max(number(AI_MATKEY_UVWSRC(type, 0)), 0);
    texture.wrap = {wrap_from(number(AI_MATKEY_MAPPINGMODE_U(type, 0))),
                    wrap_from(number(AI_MATKEY_MAPPINGMODE_V(type, 0)))};

    aiUVTransform transform;
    source.Get(AI_MATKEY_UVTRANSFORM(type, 0), transform);
    texture.scale = {transform.mScaling.x, transform.mScaling.y};
    texture.offset = {transform.mTranslation.x, transform.mTranslation.y};
    if (transform.mRotation != 0) ++rotations_;
    material.textures.push_back(std::move(texture));
  }

  std::uint32_t image_at(const std::string& path) {
    const auto [entry, is_new] = images_.try_emplace(path, scene_.images.size());
    if (!is_new) return entry->second;

    // An embedded file has a height of 0, and its size for a width.
    mesh::Image image{path};
    const aiTexture* embedded = source_.GetEmbeddedTexture(path.c_str());
    if (embedded != nullptr && embedded->mHeight == 0 && embedded->pcData != nullptr) {
      if (path.starts_with('*')) image.name = embedded->mFilename.C_Str();
      image.bytes.assign(reinterpret_cast<const char*>(embedded->pcData), embedded->mWidth);
    }
    scene_.images.push_back(std::move(image));
    return entry->second;
  }

  const aiScene& source_;
  Scene& scene_;
  std::map<std::string, std::uint32_t> images_;  // by path
  std::size_t lost_textures_ = 0, rotations_ = 0;
};

}  // namespace

std::vector<std::uint32_t> convert_materials(const aiScene& source, Scene& scene) {
  MaterialConverter converter(source, scene);
  std::vector<std::uint32_t> numbers;
  for (const aiMaterial* material : std::span(source.mMaterials, source.mNumMaterials)) {
    const bool is_made_up = material->GetName() == aiString(AI_DEFAULT_MATERIAL_NAME);
    if (!is_made_up) scene.materials.push_back(converter.convert(*material));
    numbers.push_back(is_made_up ? 0 : scene.materials.size());
  }
  converter.report();
  return numbers;
}

}  // namespace cleave::io::gltf
