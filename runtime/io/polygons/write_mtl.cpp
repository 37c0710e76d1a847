#include "io/polygons/write_mtl.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <utility>

#include "io/images.h"
#include "io/polygons/mtl.h"
#include "io/polygons/words.h"
#include "system/text_file.h"

namespace cleave::io::polygons {
namespace {

/// Without the name of its format.
std::string bare_key(std::string_view key) { return one_line(key.substr(key.find(':') + 1)); }

class MtlWriter {
 public:
  MtlWriter(const mesh::Catalogue& catalogue, Output& output) : catalogue_(catalogue), output_(output) {}

  MtlText run() {
    DistinctNames names("material");
    for (const mesh::Material& material : catalogue_.materials) {
      mtl_.names.push_back(names.add(material.name, std::ssize(mtl_.names) + 1));
      mtl_.colour_images.emplace_back();
      mtl_.text += fmt::format("\nnewmtl {}\n", mtl_.names.back());
      add_factors(material);
      for (const mesh::Texture& texture : material.textures) add_texture(texture);
    }

    names.report(output_);
    if (!lost_.empty()) {
      output_.say(fmt::format("has no room for these parts of materials: {}", fmt::join(lost_, ", ")));
    }
    output_.keep_materials();
    return std::move(mtl_);
  }

 private:
  void add_factors(const mesh::Material& material) {
    // A statement that the reader could only keep as text, such as "Kd spectral", stands in for the factor.
    const auto add = [&](std::string_view keyword, std::span<const double> numbers) {
      if (material.extras.contains(mtl_key(keyword))) return;
      mtl_.text += fmt::format("{} {}\n", keyword, fmt::join(numbers, " "));
    };
    const bool has_emission_map = std::ranges::count(material.textures, "emission", &mesh::Texture::role) > 0;

    add("Kd", material.colour);
    if (material.opacity != 1 || material.extras.contains(mtl_key("Tr"))) add("d", {&material.opacity, 1});
    if (material.emission != Vec3{} || has_emission_map) add("Ke", material.emission);
    if (material.metallic) add("Pm", {&*material.metallic, 1});
    if (material.roughness) add("Pr", {&*material.roughness, 1});

    for (const auto& [key, value] : material.extras) {
      if (key.starts_with(mtl_prefix)) {
        mtl_.text += fmt::format("{} {}\n", bare_key(key), one_line(value));
      } else {
        lost_.insert(bare_key(key));
      }
    }
  }

  void add_texture(const mesh::Texture& texture) {
    const mesh::Image& image = catalogue_.images[texture.image];
    const auto* map = std::ranges::find(mtl_maps, texture.role, &MtlMap::role);

    if (texture.uv_set != 0) {
      lost_.insert("textures on further sets of texture coordinates");
    } else if (trimmed(image.name).empty() && !image_extension(image.bytes)) {
      lost_.insert("textures with neither an image nor a name");
    } else if (texture.role == "metallic_roughness") {
      for (const MtlChannel& channel : {mtl_roughness, mtl_metallic}) {
        add_map(channel.keyword, channel_of(texture, channel));
      }
    } else if (map != mtl_maps.end()) {
      add_map(map->keyword, texture);
    } else if (texture.role.starts_with(mtl_prefix)) {
      add_map(bare_key(texture.role), texture);
    } else {
      lost_.insert("the " + bare_key(texture.role) + " texture");
    }
  }

  void add_map(std::string_view keyword, const mesh::Texture& texture) {
    std::string& text = mtl_.text;
    text += keyword;

    // Some readers insist on all three numbers.
    if (texture.scale != std::array{1.0, 1.0}) text += fmt::format(" -s {} 1", fmt::join(texture.scale, " "));
    if (texture.offset != std::array{0.0, 0.0}) text += fmt::format(" -o {} 0", fmt::join(texture.offset, " "));

    using Wrap = mesh::Texture::Wrap;
    if (texture.wrap == std::array{Wrap::Clamp, Wrap::Clamp}) {
      text += " -clamp on";
    } else if (texture.wrap != std::array{Wrap::Repeat, Wrap::Repeat}) {
      lost_.insert("wrapping that mirrors or differs between u and v");
    }

    for (const auto& [key, value] : texture.extras) {
      if (key.starts_with(mtl_prefix)) {
        text += fmt::format(" {} {}", bare_key(key), one_line(value));
      } else {
        lost_.insert("a texture's " + bare_key(key));
      }
    }

    const std::string& image = image_name(texture.image);
    text += fmt::format(" {}\n", image);
    if (texture.role == "colour") mtl_.colour_images.back() = image;
  }

  /// Only the images that the text names are copied.
  const std::string& image_name(std::uint32_t image) {
    const auto [entry, is_new] = image_names_.try_emplace(image);
    if (is_new) entry->second = one_line(place_images({catalogue_.images[image]}, output_)[0]);
    return entry->second;
  }

  const mesh::Catalogue& catalogue_;
  Output& output_;
  MtlText mtl_;
  std::map<std::uint32_t, std::string> image_names_;
  std::set<std::string> lost_;
};

}  // namespace

std::string statement_name(std::string_view name) {
  name = trimmed(name);
  if (name.empty()) return {};

  std::string safe(trimmed(system::plain_name(name)));
  for (std::size_t at = comment_start(safe); at != std::string::npos; at = comment_start(safe)) safe[at] = '_';
  if (safe.ends_with('\\')) safe.back() = '_';  // it would continue the line
  return safe;
}

std::string DistinctNames::add(std::string_view wanted, std::int64_t number) {
  // A long name is cut on reading, so the number that tells it apart needs room.
  constexpr std::size_t longest_stem = 180;  // bytes
  std::string name = statement_name(wanted);
  if (name.empty()) name = fmt::format("{}_{}", kind_, number);

  const std::string stem = name.size() > longest_stem ? kind_ : name;
  int& copies = copies_.try_emplace(name, 0).first->second;
  if (++copies > 1) {
    name = fmt::format("{}_{}", stem, copies);
    while (!copies_.try_emplace(name, 1).second) name = fmt::format("{}_{}", stem, ++copies);
  }

  if (!wanted.empty() && name != wanted && changed_++ == 0) example_ = name;
  return name;
}

void DistinctNames::report(const Output& output) const {
  if (changed_ == 0) return;
  output.say(fmt::format("needs {} names that are distinct and fit on a line, so some are changed: {}, such as '{}'",
                         kind_, changed_, example_));
}

MtlText write_mtl(const mesh::Catalogue& catalogue, Output& output) { return MtlWriter(catalogue, output).run(); }

}  // namespace cleave::io::polygons
