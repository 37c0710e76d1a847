#include "io/polygons/ply_layout.h"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <functional>
#include <map>
#include <set>
#include <utility>

#include "io/polygons/ply.h"
#include "io/polygons/words.h"
#include "io/polygons/write_mtl.h"

namespace cleave::io::polygons {
namespace {

using mesh::Attribute;
using mesh::Carrier;

/// Other programs take colours only as bytes.
PlyStorage storage_for(const mesh::Field& field) {
  const auto within = [&](double low, double high) {
    return std::ranges::all_of(field.values, [&](double v) { return v >= low && v <= high; });
  };
  if (holds_reals(field.type) || !within(-0x1p31, 0x1p31 - 1)) return PlyStorage::Double;  // PLY's int has 32 bits
  const bool is_colour = field.name == "red" || field.name == "green" || field.name == "blue" || field.name == "alpha";
  return is_colour && within(0, brightest_byte) ? PlyStorage::Byte : PlyStorage::Int;
}

/// Other readers take only identifiers.
std::string ply_identifier(std::string name) {
  std::ranges::replace_if(name, [](unsigned char c) { return c > '~' || std::isalnum(c) == 0; }, '_');
  if (name.empty() || name == "x" || name == "y" || name == "z") name += '_';
  return name;
}

std::vector<std::string> property_names(const mesh::Field& field) {
  const std::string name = ply_identifier(field.name);
  const int count = width(field.type);
  if (count == 1) return {name};

  std::vector<std::string> names;
  names.reserve(count);
  for (int k = 0; k < count; ++k) {
    names.push_back(count == 9 ? fmt::format("{}_{}{}", name, "xyz"[k / 3], "xyz"[k % 3])
                               : fmt::format("{}_{}", name, "xyz"[k]));
  }
  return names;
}

/// Whether its fields have names under which other programs know them already.
bool has_ply_names(const Attribute& attribute) {
  constexpr std::array<std::string_view, 7> firsts{"s", "u", "texture_s", "texture_u", "nx", "red", "diffuse_red"};
  return attribute.carrier != Carrier::Corner && std::ranges::count(firsts, attribute.fields[0]) > 0;
}

bool holds_bytes(const mesh::Field* colour) {
  return !holds_reals(colour->type) || std::ranges::any_of(colour->values, [](double v) { return v >= darkest_byte; });
}

class PlyPlanner {
 public:
  PlyPlanner(const mesh::CellList& mesh, Output& output) : mesh_(mesh), output_(output) {}

  PlyLayout run(bool with_materials) {
    const bool has_materials = with_materials && mesh_.catalogue != nullptr && !mesh_.catalogue->materials.empty();
    const bool numbers_textures = has_materials && add_materials();

    add_appearance(mesh::find_normals(mesh_), {"nx", "ny", "nz"}, PlyStorage::Double);
    add_texture_coordinates(numbers_textures);
    for (const Carrier carrier : {Carrier::Corner, Carrier::Point}) add_colours(mesh::find_colours(mesh_, carrier));
    add_colours(find_face_colours(mesh_));

    for (const mesh::Field& field : mesh_.point_data) add_field(field, Carrier::Point);
    for (const mesh::Field& field : mesh_.corner_data) add_corner_field(field);
    for (const mesh::Field& field : mesh_.cell_data) {
      if (!add_constant_label(field)) add_field(field, Carrier::Cell);
    }
    add_names();

    output_.keep(mesh_.point_data);
    output_.keep(mesh_.cell_data);
    return std::move(layout_);
  }

 private:
  std::vector<PlyColumns>& columns_of(Carrier carrier) {
    return carrier == Carrier::Point ? layout_.of_vertices : layout_.of_faces;
  }
  const std::vector<mesh::Field>& fields_of(Carrier carrier) const {
    if (carrier == Carrier::Corner) return mesh_.corner_data;
    return carrier == Carrier::Point ? mesh_.point_data : mesh_.cell_data;
  }
  std::span<const double> own(std::vector<double> values) { return layout_.own_values.emplace_back(std::move(values)); }
  bool is_placed(const mesh::Field& field) const { return placed_.contains(&field); }

  /// Whether a property of this element has one of the names, or a field that is not among `except` will.
  bool is_taken(Carrier element, const std::vector<std::string>& names, const std::vector<std::string>& except) {
    const auto is_wanted = [&](const std::string& name) { return std::ranges::count(names, name) > 0; };
    const auto has_wanted = [&](const PlyColumns& columns) { return std::ranges::any_of(columns.names, is_wanted); };
    const auto will_have_wanted = [&](const mesh::Field& field) {
      return std::ranges::count(except, field.name) == 0 && std::ranges::any_of(property_names(field), is_wanted);
    };
    return std::ranges::any_of(columns_of(element), has_wanted) ||
           std::ranges::any_of(fields_of(element), will_have_wanted);
  }

  /// Tells the reader which field some properties were.
  void describe(const mesh::Field& field, Carrier carrier, Carrier element, double divisor,
                std::span<const std::string> properties) {
    constexpr std::array carriers{"vertex", "corner", "face"};
    const ValueType type = holds_reals(field.type) ? field.type : ValueType::Int;
    layout_.comments.push_back(fmt::format("cleave field {} {} {} {} {} {}", ply_identifier(field.name),
                                           to_string(type), carriers[static_cast<std::size_t>(carrier)],
                                           carriers[static_cast<std::size_t>(element)], divisor,
                                           fmt::join(properties, " ")));
  }

  void mark_placed(const Attribute& attribute) {
    output_.keep(attribute);
    for (const mesh::Field* field : sources_of(attribute)) placed_.insert(field);
  }

  std::vector<const mesh::Field*> sources_of(const Attribute& attribute) const {
    std::vector<const mesh::Field*> sources;
    sources.reserve(attribute.fields.size());
    for (const std::string& name : attribute.fields) {
      sources.push_back(&*std::ranges::find(fields_of(attribute.carrier), name, &mesh::Field::name));
    }
    return sources;
  }

  /// Writes an attribute under the names that other programs know. Returns whether it could and had to.
  bool add_appearance(const std::optional<Attribute>& attribute, std::vector<std::string> names, PlyStorage storage) {
    if (!attribute || has_ply_names(*attribute)) return false;
    const bool is_colour = storage == PlyStorage::Byte;

    std::optional<Attribute> moved = attribute->carrier == Carrier::Cell ? attribute : on_points(mesh_, *attribute);
    if (!moved && is_colour) moved = on_faces(mesh_, *attribute);
    names.resize(attribute->width);
    if (!moved || is_taken(moved->carrier, names, attribute->fields)) return false;
    if (is_colour) std::ranges::transform(moved->values, moved->values.begin(), to_byte);

    // A colour that was in bytes comes back in bytes.
    const std::vector<const mesh::Field*> sources = sources_of(*attribute);
    const double divisor = is_colour && !std::ranges::any_of(sources, holds_bytes) ? brightest_byte : 1;
    std::span<const std::string> rest = names;
    for (const mesh::Field* field : sources) {
      const std::size_t count = std::min<std::size_t>(width(field->type), rest.size());
      describe(*field, attribute->carrier, moved->carrier, divisor, rest.first(count));
      rest = rest.subspan(count);
    }

    columns_of(moved->carrier).push_back({std::move(names), storage, own(std::move(moved->values))});
    mark_placed(*attribute);
    return true;
  }

  void add_colours(const std::optional<Attribute>& colours) {
    if (!add_appearance(colours, {"red", "green", "blue", "alpha"}, PlyStorage::Byte)) return;

    constexpr double half_step = 0.5 / brightest_byte;
    const auto is_beyond = [](double channel) {
      return std::isnan(channel) || channel <= -half_step || channel >= 1 + half_step;
    };
    if (const auto beyond = std::ranges::count_if(colours->values, is_beyond)) {
      output_.say(fmt::format("holds colours as bytes, so channels beyond black or white are clamped: {}", beyond));
    }
  }

  /// On the vertices if possible, since meshio cannot read `texcoord`. MeshLab needs it to tell textures apart.
  void add_texture_coordinates(bool numbers_textures) {
    std::optional<Attribute> uv = mesh::find_texture_coordinates(mesh_);
    const bool is_on_corners = uv && uv->carrier == Carrier::Corner;
    const bool needs_list = is_on_corners && numbers_textures;
    if (!needs_list && add_appearance(uv, {"s", "t"}, PlyStorage::Double)) return;
    if (!is_on_corners) return;

    mark_placed(*uv);
    layout_.texture_coordinates = own(std::move(uv->values));
  }

  void add_field(const mesh::Field& field, Carrier carrier) {
    if (is_placed(field)) return;
    const std::vector<std::string> names = property_names(field);
    if (field.type == ValueType::Vec2) describe(field, carrier, carrier, 1, names);
    columns_of(carrier).push_back({names, storage_for(field), field.values});
  }

  /// There is room only for one without seams.
  void add_corner_field(const mesh::Field& field) {
    const std::vector<std::string> names = property_names(field);
    if (is_placed(field) || is_taken(Carrier::Point, names, {})) return;
    std::optional<Attribute> moved = on_points(mesh_, {Carrier::Corner, names.size(), field.values, {}});
    if (!moved) return;

    describe(field, Carrier::Corner, Carrier::Point, 1, names);
    layout_.of_vertices.push_back({names, storage_for(field), own(std::move(moved->values))});
    output_.keep(field);
  }

  /// A comment is enough for a label that all faces share, and meshio reads few files with properties on faces.
  bool add_constant_label(const mesh::Field& field) {
    const bool is_label = field.type == ValueType::Int && std::ranges::count(ply_constant_labels, field.name) > 0;
    if (!is_label || field.values.empty()) return false;
    if (std::ranges::adjacent_find(field.values, std::not_equal_to{}) != field.values.end()) return false;

    layout_.comments.push_back(fmt::format("cleave constant {} {}", field.name, mesh::to_int(field.values[0])));
    return true;
  }

  void add_names() {
    if (mesh_.catalogue == nullptr) return;
    for (const auto& [embedding, names] : mesh_.catalogue->names) {
      if (mesh::find_labels(mesh_, embedding) == nullptr && mesh::find_ints(mesh_.point_data, embedding) == nullptr) {
        continue;
      }
      for (const auto& [value, name] : names) {
        layout_.comments.push_back(
            fmt::format("cleave name {} {} {}", ply_identifier(embedding), value, one_line(name)));
      }
      output_.keep_names(embedding);
    }
  }

  /// Returns whether the faces say which texture is theirs.
  bool add_materials() {
    const MtlText mtl = write_mtl(*mesh_.catalogue, output_);
    std::map<std::string, double> numbers{{"", -1}};
    for (const std::string& image : mtl.colour_images) {
      if (numbers.try_emplace(image, numbers.size() - 1).second) layout_.comments.push_back("TextureFile " + image);
    }
    for (std::string_view text = mtl.text; !text.empty();) {
      const std::string_view line = take_line(text);
      if (!line.empty()) layout_.comments.push_back(fmt::format("cleave mtl {}", line));
    }

    const mesh::Field* materials = mesh::find_labels(mesh_, mesh::field_names::material);
    if (materials == nullptr || numbers.size() == 1) return false;
    std::vector<double> of_material{-1};
    for (const std::string& image : mtl.colour_images) of_material.push_back(numbers[image]);
    return add_texture_numbers(*materials, of_material);
  }

  /// They follow the materials, also where the mesh still has the numbers of the file that it came from.
  bool add_texture_numbers(const mesh::Field& materials, const std::vector<double>& of_material) {
    std::vector<double> numbers;
    numbers.reserve(materials.values.size());
    for (const double value : materials.values) {
      const std::int64_t material = mesh::to_int(value);
      numbers.push_back(material >= 0 && material < std::ssize(of_material) ? of_material[material] : -1);
    }

    if (const mesh::Field* earlier = mesh::find_ints(mesh_.cell_data, ply_texture_number)) {
      placed_.insert(earlier);
    } else {
      const bool are_all_first = std::ranges::all_of(numbers, [](double number) { return number == 0; });
      if (are_all_first || is_taken(Carrier::Cell, {ply_texture_number}, {})) return false;
      layout_.comments.push_back(fmt::format("cleave derived {}", ply_texture_number));
    }
    layout_.of_faces.push_back({{ply_texture_number}, PlyStorage::Int, own(std::move(numbers))});
    return true;
  }

  const mesh::CellList& mesh_;
  Output& output_;
  PlyLayout layout_;
  std::set<const mesh::Field*> placed_;
};

}  // namespace

PlyLayout lay_out_ply(const mesh::CellList& mesh, Output& output, bool with_materials) {
  return PlyPlanner(mesh, output).run(with_materials);
}

}  // namespace cleave::io::polygons
