#include "io/polygons/read_mtl.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <optional>

#include "io/images.h"
#include "io/polygons/mtl.h"
#include "io/polygons/obj_tags.h"
#include "system/text_file.h"

namespace cleave::io::polygons {

namespace fs = std::filesystem;

namespace {

constexpr std::size_t largest_library = std::size_t{64} << 20;  // bytes; real ones are a thousand times smaller
constexpr std::size_t most_image_notes = 10;

std::string_view unquoted(std::string_view name) {
  const bool is_quoted = name.size() >= 2 && name.front() == '"' && name.back() == '"';
  return is_quoted ? name.substr(1, name.size() - 2) : name;
}

/// The same for all the spellings of one file, so that it is read once.
std::string identity_of(const fs::path& path) {
  std::error_code failure;
  const fs::path canonical = fs::canonical(path, failure);
  return failure ? path : canonical;
}

/// An MTL starts with a material, if it has any statement.
bool is_mtl(std::string_view text) {
  while (!text.empty()) {
    std::string_view line = take_line(text);
    const std::string_view keyword = take_word(line);
    if (!keyword.empty() && !keyword.starts_with('#')) return system::lower_case(keyword) == "newmtl";
  }
  return true;
}

/// The numbers before any comment. Empty if there is another word among them.
std::vector<double> numbers_in(std::string_view text) {
  std::vector<double> numbers;
  text = text.substr(0, text.find('#'));
  for (std::string_view word = take_word(text); !word.empty(); word = take_word(text)) {
    const std::optional<double> number = to_real(word);
    if (!number) return {};
    numbers.push_back(*number);
  }
  return numbers;
}

/// Returns whether the statement is one that Material has a member for.
bool read_factor(std::string_view keyword, const std::vector<double>& numbers, mesh::Material& material) {
  if ((keyword == "kd" || keyword == "ke") && (numbers.size() == 1 || numbers.size() == 3)) {
    Vec3& colour = keyword == "kd" ? material.colour : material.emission;
    for (std::size_t k = 0; k < colour.size(); ++k) colour[k] = numbers[k % numbers.size()];
    return true;
  }

  if (numbers.size() != 1) return false;
  if (keyword == "d") material.opacity = numbers[0];
  if (keyword == "pm") material.metallic = numbers[0];
  if (keyword == "pr") material.roughness = numbers[0];
  return keyword == "d" || keyword == "pm" || keyword == "pr";
}

bool names_image(std::string_view keyword) {
  constexpr std::array<std::string_view, 5> others{"bump", "decal", "disp", "norm", "refl"};
  return (keyword.starts_with("map_") && keyword != "map_aat") || std::ranges::count(others, keyword) > 0;
}

/// Removes an option's arguments from the text: one word, and then numbers up to `most` words in all.
std::string_view take_arguments(std::string_view& text, int most) {
  const std::string_view all = text;
  take_word(text);
  for (int count = 1; count < most; ++count) {
    std::string_view rest = text;
    if (!to_real(take_word(rest)) || trimmed(rest).empty())
      break;  // the last word is the image, whatever it looks like
    text = rest;
  }
  return trimmed(all.substr(0, all.size() - text.size()));
}

/// Removes the options from the rest of a map's statement, which leaves the image's name.
void read_options(std::string_view& text, mesh::Texture& texture) {
  for (;;) {
    std::string_view rest = text;
    const std::string option = system::lower_case(take_word(rest));
    const auto* known = std::ranges::find(mtl_options, option, &MtlOption::name);
    if (known == mtl_options.end()) return;

    const std::string_view arguments = take_arguments(rest, known->most_arguments);
    const std::vector<double> numbers = numbers_in(arguments);
    text = rest;
    if ((option == "-s" || option == "-o") && !numbers.empty()) {
      std::array<double, 2>& pair = option == "-s" ? texture.scale : texture.offset;
      std::copy_n(numbers.begin(), std::min(numbers.size(), pair.size()), pair.begin());
    } else if (option == "-clamp") {
      texture.wrap.fill(arguments == "on" ? mesh::Texture::Wrap::Clamp : mesh::Texture::Wrap::Repeat);
    } else {
      texture.extras[mtl_key(option)] = arguments;
    }
  }
}

bool has_texture(const mesh::Material& material, std::string_view role) {
  return std::ranges::count(material.textures, role, &mesh::Texture::role) > 0;
}

/// Two maps that take the channels of one image as glTF does are one texture.
void join_metallic_roughness(std::vector<mesh::Texture>& textures) {
  const auto roughness = std::ranges::find(textures, mtl_key(mtl_roughness.keyword), &mesh::Texture::role);
  const auto metallic = std::ranges::find(textures, mtl_key(mtl_metallic.keyword), &mesh::Texture::role);
  if (roughness == textures.end() || metallic == textures.end()) return;

  mesh::Texture joined = *roughness;
  joined.role = "metallic_roughness";
  joined.extras.erase(mtl_key("-imfchan"));
  if (*roughness != channel_of(joined, mtl_roughness) || *metallic != channel_of(joined, mtl_metallic)) return;
  *roughness = joined;
  textures.erase(metallic);
}

/// Settles what depends on several statements. `given` has those that were read as factors.
void complete(mesh::Material& material, const std::set<std::string>& given) {
  // Tr is 1 - d. But MeshLab writes Tr 1 for what is opaque, and nobody means a material to be invisible.
  const auto transparency = material.extras.find(mtl_key("Tr"));
  if (transparency != material.extras.end() && !given.contains("d")) {
    const std::vector<double> numbers = numbers_in(transparency->second);
    if (numbers.size() == 1 && numbers[0] < 1) {
      material.opacity = 1 - numbers[0];
      material.extras.erase(transparency);
    }
  }

  // A factor multiplies its texture. Maya writes Kd 0 0 0 where a texture takes the colour's place.
  if (has_texture(material, "colour") && material.colour == Vec3{}) {
    material.colour = {1, 1, 1};
    material.extras[mtl_key("Kd")] = "0 0 0";
  }
  if (has_texture(material, "emission") && !given.contains("ke")) material.emission = {1, 1, 1};
  join_metallic_roughness(material.textures);
}

}  // namespace

void MaterialReader::read_libraries(std::string_view names) {
  names = without_comment(names);
  if (find_beside(mesh_, unquoted(names))) {
    read_library(unquoted(names));
    return;
  }

  // Blanks part several names, but may also be within one. So a name runs up to its extension.
  for (std::string_view rest = names; !rest.empty();) {
    const std::string word = system::lower_case(take_word(rest));
    if (!word.ends_with(".mtl") && !word.ends_with(".mtl\"") && !rest.empty()) continue;
    read_library(unquoted(trimmed(names.substr(0, names.size() - rest.size()))));
    names = rest;
  }
}

void MaterialReader::read_library(std::string_view name) {
  const std::optional<fs::path> path = find_beside(mesh_, name);
  if (!libraries_.insert(path ? identity_of(*path) : std::string(name)).second) return;
  if (!path) {
    tally_.add("material libraries that are missing, so only the materials' names are kept", name);
    return;
  }

  try {
    std::error_code failure;
    const std::uintmax_t size = fs::file_size(*path, failure);
    const std::string text = size > 0 && size <= largest_library ? system::read_text(*path) : "";
    if (size > largest_library || !is_mtl(text)) {
      tally_.add("material libraries that are not MTL files, left out", name);
      return;
    }
    has_library_ = true;
    read_text(text, *path);
  } catch (const InputError&) {
    tally_.add("material libraries that cannot be read", name);
  }
}

void MaterialReader::read_text(std::string_view text, const fs::path& source) {
  std::optional<mesh::Material> material;
  std::set<std::string> given;
  const auto close_material = [&] {
    if (!material) return;
    complete(*material, given);
    catalogue_.materials.push_back(std::move(*material));
    material.reset();
    given.clear();
  };

  while (!text.empty()) {
    std::string_view rest = take_line(text);
    const std::string_view keyword = take_word(rest);
    if (keyword.empty() || keyword[0] == '#' || keyword[0] == '\0' || keyword[0] == '\x1a') continue;

    const std::string lowered = system::lower_case(keyword);
    if (lowered == "newmtl") {
      close_material();
      const std::string name = name_in(rest);
      if (numbers_.try_emplace(name, size() + 1).second) {
        material = mesh::Material{.name = name};
      } else {
        tally_.add("materials that are defined again, where the first definition counts", name);
      }
    } else if (material && read_factor(lowered, numbers_in(rest), *material)) {
      given.insert(lowered);
    } else if (material) {
      read_statement(keyword, without_comment(rest), *material, source);
    }
  }
  close_material();
}

void MaterialReader::read_statement(std::string_view keyword, std::string_view rest, mesh::Material& material,
                                    const fs::path& source) {
  const std::string lowered = system::lower_case(keyword);
  if (!names_image(lowered)) {
    material.extras[mtl_key(one_line(keyword))] = one_line(rest);
    return;
  }

  mesh::Texture texture{.role = mtl_key(one_line(keyword))};
  for (const MtlMap& map : mtl_maps) {
    if (system::lower_case(map.keyword) == lowered) texture.role = map.role;
  }
  read_options(rest, texture);

  const std::string_view image = unquoted(trimmed(rest));
  if (image.empty()) return;
  texture.image = image_number(image, source);
  material.textures.push_back(std::move(texture));
}

std::uint32_t MaterialReader::image_number(std::string_view name, const fs::path& source) {
  const fs::path& beside = find_beside(source, name) ? source : mesh_;
  const std::optional<fs::path> path = find_beside(beside, name);

  const std::string identity = path ? identity_of(*path) : std::string(name);
  const auto [entry, is_new] = images_.try_emplace(identity, catalogue_.images.size());
  if (is_new) catalogue_.images.push_back(load_image(beside, std::string(name), image_notes_));
  return entry->second;
}

void MaterialReader::add_textured(std::string_view image) {
  mesh::Material material{.name = name_in(fs::path(image).stem().string())};
  material.textures.push_back({.role = "colour", .image = image_number(unquoted(image), mesh_)});
  catalogue_.materials.push_back(std::move(material));
}

std::int64_t MaterialReader::number_of(const std::string& name) {
  if (name.empty()) return 0;
  if (const auto found = numbers_.find(name); found != numbers_.end()) return found->second;
  if (name == obj_no_material) return 0;

  if (has_library_) tally_.add("materials that no library defines, so only their names are kept", name);
  catalogue_.materials.push_back({.name = name});
  return numbers_[name] = std::ssize(catalogue_.materials);
}

mesh::Catalogue MaterialReader::finish(std::vector<std::string>& notes) {
  tally_.report(notes);

  const std::size_t shown = std::min(image_notes_.size(), most_image_notes);
  std::copy_n(image_notes_.begin(), shown, std::back_inserter(notes));
  if (shown < image_notes_.size()) {
    notes.push_back(fmt::format("further textures of which only the name is kept: {}", image_notes_.size() - shown));
  }
  return std::move(catalogue_);
}

}  // namespace cleave::io::polygons
