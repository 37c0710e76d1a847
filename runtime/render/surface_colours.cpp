#include "render/surface_colours.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <set>
#include <string>

#include "render/raster.h"
#include "system/text_file.h"

namespace cleave::render {
namespace {

// In texels. docs/formats.md lists the first, which bounds the time; the others bound the memory.
constexpr std::size_t most_decoded_texels = 8 * Mipmap::most_texels;
constexpr std::size_t most_kept_texels = std::size_t{1} << 25;  // of all images
constexpr std::size_t most_kept_of_an_image = std::size_t{4096} * 4096;

constexpr Vec3 bare_colour{0.7, 0.7, 0.7};  // of a face with no material and no colour, among others that have one

/// From 0 to 1; 0 for NaN.
double unit_share(double value) { return value > 0 ? std::min(value, 1.0) : 0; }

const mesh::Texture* texture_of(const mesh::Material& material, std::string_view role) {
  const auto found = std::ranges::find(material.textures, role, &mesh::Texture::role);
  return found == material.textures.end() ? nullptr : &*found;
}

/// An image's alpha often holds something else, so it cuts the surface only if the material says so.
const mesh::Texture* mask_of(const mesh::Material& material) {
  const auto mode = material.extras.find("gltf:alphaMode");
  if (mode == material.extras.end()) return texture_of(material, "mtl:map_d");
  return mode->second != "OPAQUE" ? texture_of(material, "colour") : nullptr;
}

/// glTF's masks state it. What is merely translucent is drawn opaque, unless it is all but invisible.
double cutoff_of(const mesh::Material& material) {
  constexpr double faintest_alpha = 0.1;  // by eye
  double cutoff = faintest_alpha;
  if (const auto given = material.extras.find("gltf:alphaCutoff"); given != material.extras.end()) {
    std::from_chars(given->second.data(), given->second.data() + given->second.size(), cutoff);
  }
  return cutoff;
}

}  // namespace

SurfaceColours::SurfaceColours(const mesh::CellList& mesh, const Warn& warn)
    : mesh_(mesh),
      materials_(mesh::find_labels(mesh, mesh::field_names::material)),
      colours_(mesh::find_colours(mesh)),
      paints_(1 + (mesh.catalogue == nullptr ? 0 : mesh.catalogue->materials.size())) {
  if (colours_) {
    for (double& value : colours_->values) value = std::pow(unit_share(value), display_gamma);
  } else {
    paints_[0].colour = bare_colour;
  }
  if (materials_ == nullptr || mesh.catalogue == nullptr) return;

  // Only what some face uses is decoded, or warned of.
  std::set<std::size_t> used;
  for (std::size_t cell = 0; cell < mesh.size(); ++cell) used.insert(material_of(cell));
  used.erase(0);

  std::vector<const mesh::Texture*> textures;
  for (const std::size_t number : used) {
    const mesh::Material& material = mesh.catalogue->materials[number - 1];
    textures.insert(textures.end(), {texture_of(material, "colour"), mask_of(material)});
  }
  std::erase(textures, nullptr);
  decode_images(textures, warn ? warn : [](const std::string& /*text*/) {});

  for (const std::size_t number : used) {
    const mesh::Material& material = mesh.catalogue->materials[number - 1];
    Paint& paint = paints_[number];
    std::ranges::transform(material.colour, paint.colour.begin(), unit_share);
    paint.base = layer_for(texture_of(material, "colour"));
    paint.mask = layer_for(mask_of(material));
    paint.cutoff = cutoff_of(material);

    // A mask of its own may be grey, but the colours themselves are none.
    if (paint.mask && paint.base && paint.mask->image == paint.base->image && !paint.mask->image->has_alpha()) {
      paint.mask.reset();
    }
    has_textures_ = has_textures_ || paint.base || paint.mask;
    has_paint_ = has_paint_ || has_textures_ || paint.colour != Vec3{1, 1, 1};
  }
}

std::size_t SurfaceColours::material_of(std::size_t cell) const {
  const std::int64_t number = materials_ == nullptr ? 0 : mesh::to_int(materials_->values[cell]);
  return number > 0 && number < std::ssize(paints_) ? number : 0;
}

void SurfaceColours::decode_images(const std::vector<const mesh::Texture*>& textures, const Warn& warn) {
  std::set<std::uint32_t> sets;
  for (const mesh::Texture* texture : textures) sets.insert(texture->uv_set);
  for (const std::uint32_t set : sets) {
    if (std::optional<mesh::Attribute> found = mesh::find_texture_coordinates(mesh_, set)) {
      coordinates_.emplace(set, std::move(*found));
    } else {
      warn(fmt::format("textures are not drawn where they need '{}', which the mesh lacks",
                       gmap_internal::uv_name(set)));
    }
  }

  const std::vector<mesh::Image>& files = mesh_.catalogue->images;
  std::set<std::uint32_t> wanted;
  for (const mesh::Texture* texture : textures) {
    if (coordinates_.contains(texture->uv_set) && texture->image < files.size()) wanted.insert(texture->image);
  }

  std::size_t budget = most_decoded_texels;
  std::size_t failures = 0;
  std::string example;
  for (const std::uint32_t number : wanted) {
    const auto& [name, bytes] = files[number];
    try {
      if (bytes.empty()) throw InputError("is missing");
      images_.try_emplace(number, bytes, std::min(most_kept_of_an_image, most_kept_texels / wanted.size()), budget);
    } catch (const InputError& error) {
      const std::string shown =
          name.empty() ? fmt::format("image {}", number + 1) : "'" + system::plain_name(name) + "'";
      if (failures == 0) example = fmt::format("{}, which {}", shown, error.what());
      ++failures;
    }
  }
  if (failures > 0) warn(fmt::format("images that are not drawn: {}, such as {}", failures, example));
}

std::optional<SurfaceColours::Layer> SurfaceColours::layer_for(const mesh::Texture* texture) const {
  if (texture == nullptr || !images_.contains(texture->image) || !coordinates_.contains(texture->uv_set)) {
    return std::nullopt;
  }
  return Layer{texture, &images_.at(texture->image), &coordinates_.at(texture->uv_set)};
}

Rgba SurfaceColours::look_up(const Layer& layer, const SurfaceSample& sample) const {
  Footprint footprint{.centre = layer.texture->offset};
  for (std::size_t k = 0; k < 3; ++k) {
    const std::span<const double> uv = layer.coordinates->at(mesh_, sample.cell, sample.corners[k]);
    for (std::size_t axis = 0; axis < 2; ++axis) {
      const double scaled = layer.texture->scale[axis] * uv[axis];
      footprint.centre[axis] += sample.weights[k] * scaled;
      footprint.across[axis] += sample.steps[0][k] * scaled;
      footprint.down[axis] += sample.steps[1][k] * scaled;
    }
  }
  return layer.image->sample(footprint, layer.texture->wrap);
}

std::optional<Vec3> SurfaceColours::at(const SurfaceSample& sample) const {
  const Paint& paint = paints_[material_of(sample.cell)];
  if (paint.mask) {
    const Rgba mask = look_up(*paint.mask, sample);
    if (mask[paint.mask->image->has_alpha() ? 3 : 0] < paint.cutoff) return std::nullopt;
  }

  Vec3 colour = paint.colour;
  if (paint.base) {
    const Rgba texel = look_up(*paint.base, sample);
    for (std::size_t channel = 0; channel < 3; ++channel) colour[channel] *= texel[channel];
  }

  for (std::size_t channel = 0; colours_ && channel < 3; ++channel) {
    double tint = 0;
    for (std::size_t k = 0; k < 3; ++k) {
      tint += sample.weights[k] * colours_->at(mesh_, sample.cell, sample.corners[k])[channel];
    }
    colour[channel] *= tint;
  }
  return colour;
}

}  // namespace cleave::render
