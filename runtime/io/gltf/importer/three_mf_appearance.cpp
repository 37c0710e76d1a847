#include "io/gltf/importer/three_mf_appearance.h"

#include <fmt/core.h>

#include <charconv>

#include "cleave/error.h"

namespace cleave::io::gltf {
namespace {

/// "#RRGGBB" or "#RRGGBBAA".
std::array<double, 4> parse_colour(std::string_view text) {
  constexpr double white = 255;
  bool is_colour = text.starts_with('#') && (text.size() == 7 || text.size() == 9);
  std::array<double, 4> colour{1, 1, 1, 1};
  for (std::size_t k = 0; is_colour && 2 * k + 1 < text.size(); ++k) {
    const char* const digits = &text[2 * k + 1];
    unsigned char level = 0;
    is_colour = std::from_chars(digits, digits + 2, level, 16).ptr == digits + 2;
    colour[k] = level / white;
  }
  if (!is_colour) throw InputError(fmt::format("'{}' is not a colour", text));
  return colour;
}

mesh::Texture::Wrap wrap_named(std::string_view style) {
  if (style == "clamp" || style == "none") return mesh::Texture::Wrap::Clamp;
  return style == "mirror" ? mesh::Texture::Wrap::Mirror : mesh::Texture::Wrap::Repeat;
}

pugi::xml_node resource_in(const ThreeMfAppearance::Resources& resources, const std::string& id) {
  const auto found = resources.find(id);
  if (found == resources.end()) throw InputError(fmt::format("resource {} is used, but is not given", id));
  return found->second;
}

/// Gives each corner a vertex of its own. The ranks still tell which are copies of one.
void split_corners(Part& part) {
  std::vector<Vec3> points;
  std::vector<std::uint32_t> ranks;
  for (std::uint32_t& corner : part.corners) {
    points.push_back(part.points[corner]);
    ranks.push_back(part.ranks[corner]);
    corner = points.size() - 1;
  }
  part.points = std::move(points);
  part.ranks = std::move(ranks);
}

}  // namespace

std::uint32_t ThreeMfAppearance::add_textured_material(pugi::xml_node texture) {
  const auto [entry, is_new] = textured_materials_.try_emplace(texture, scene_.materials.size() + 1);
  if (!is_new) return entry->second;

  const std::string path = texture.attribute("path").value();
  std::optional<std::string> bytes = archive_.read(path);
  mesh::Material material{.name = std::filesystem::path(path).stem()};
  if (bytes && !bytes->empty()) {
    material.textures.push_back({.role = "colour",
                                 .image = static_cast<std::uint32_t>(scene_.images.size()),
                                 .wrap = {wrap_named(texture.attribute("tilestyleu").value()),
                                          wrap_named(texture.attribute("tilestylev").value())}});
    scene_.images.push_back({std::filesystem::path(path).filename(), std::move(*bytes)});
  } else {
    scene_.notes.push_back(fmt::format("the texture of material {} is missing from the package", entry->second));
  }
  scene_.materials.push_back(std::move(material));
  return entry->second;
}

const ThreeMfAppearance::Group& ThreeMfAppearance::group_of(const Resources& resources, const std::string& id) {
  const pugi::xml_node element = resource_in(resources, id);
  const auto [entry, is_new] = groups_.try_emplace(element, Group{element.name()});
  Group& group = entry->second;
  if (!is_new) return group;

  for (const pugi::xml_node base : element.children("base")) {
    const auto [red, green, blue, alpha] = parse_colour(base.attribute("displaycolor").as_string("#FFFFFF"));
    scene_.materials.push_back(
        {.name = base.attribute("name").value(), .colour = {red, green, blue}, .opacity = alpha});
    group.properties.push_back({.material = static_cast<std::uint32_t>(scene_.materials.size())});
  }
  for (const pugi::xml_node colour : element.children("color")) {
    group.properties.push_back({.colour = parse_colour(colour.attribute("color").value())});
  }
  for (const pugi::xml_node place : element.children("tex2coord")) {
    const std::uint32_t material = add_textured_material(resource_in(resources, element.attribute("texid").value()));
    group.properties.push_back(
        {.material = material, .uv = {place.attribute("u").as_double(), place.attribute("v").as_double()}});
  }
  return group;
}

void ThreeMfAppearance::add(const Resources& resources, pugi::xml_node object, Part& part) {
  std::vector<Property> corners(part.corners.size());
  bool has_colours = false;
  bool has_uv = false;
  std::size_t count = 0;
  for (const pugi::xml_node triangle : object.child("mesh").child("triangles").children("triangle")) {
    const std::size_t face = count++;
    if (!triangle.attribute("paint_color").empty() || !triangle.attribute("mmu_segmentation").empty()) ++painted_;

    // What a triangle does not say, its object does; and the first corner speaks for the others.
    const std::string id = triangle.attribute("pid").as_string(object.attribute("pid").value());
    if (id.empty()) continue;
    const Group& group = group_of(resources, id);
    if (group.properties.empty()) {
      ++mixed_;
      continue;
    }
    const unsigned first = triangle.attribute("p1").as_uint(object.attribute("pindex").as_uint());
    const std::array entries{first, triangle.attribute("p2").as_uint(first), triangle.attribute("p3").as_uint(first)};

    for (std::size_t k = 0; k < 3; ++k) {
      if (entries[k] >= group.properties.size()) {
        throw InputError(fmt::format("a triangle uses entry {} of resource {}, which has {}", entries[k], id,
                                     group.properties.size()));
      }
      corners.at(3 * face + k) = group.properties[entries[k]];
    }
    part.materials.at(face) = group.properties[first].material;
    has_colours = has_colours || group.kind == "colorgroup";
    has_uv = has_uv || group.kind == "texture2dgroup";
  }
  if (!has_colours && !has_uv) return;

  split_corners(part);
  std::vector<double> colours;
  std::vector<double> uv;
  for (const Property& corner : corners) {
    colours.insert(colours.end(), corner.colour.begin(), corner.colour.end());
    uv.insert(uv.end(), corner.uv.begin(), corner.uv.end());
  }
  if (has_colours) add_colours(0, 4, colours, part);
  if (has_uv) part.fields.push_back({mesh::field_names::uv, ValueType::Vec2, std::move(uv)});
}

void ThreeMfAppearance::report() const {
  scene_.note_left_out("composite and layered materials of triangles", mixed_);
  scene_.note_left_out("a slicer's paint on triangles", painted_);
}

}  // namespace cleave::io::gltf
