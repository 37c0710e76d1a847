#include "mesh/appearance.h"

#include <algorithm>
#include <initializer_list>

#include "gmap/large_arrays.h"
#include "system/text_file.h"

namespace cleave::mesh {
namespace {

constexpr double largest_byte = 255;

using Names = std::vector<std::string>;

const std::vector<Field>& fields_on(const CellList& mesh, Carrier carrier) {
  if (carrier == Carrier::Point) return mesh.point_data;
  return carrier == Carrier::Corner ? mesh.corner_data : mesh.cell_data;
}

/// In any case of letters. A displaced field comes first, since a module has taken its name for something else.
const Field* find_named(const std::vector<Field>& fields, const std::string& name) {
  for (const std::string& wanted : {field_names::displaced + name, name}) {
    for (const Field& field : fields) {
      if (system::lower_case(field.name) == wanted) return &field;
    }
  }
  return nullptr;
}

/// Joins the named fields. Nothing unless all are there, and together have `total_width` numbers.
std::optional<Attribute> join(const CellList& mesh, Carrier carrier, const Names& names, std::size_t total_width) {
  Attribute joined{.carrier = carrier};
  std::vector<const Field*> parts;
  for (const std::string& name : names) {
    const Field* part = find_named(fields_on(mesh, carrier), name);
    if (part == nullptr) return std::nullopt;
    parts.push_back(part);
    joined.width += width(part->type);
    joined.fields.push_back(part->name);
  }
  if (joined.width != total_width) return std::nullopt;

  const std::size_t rows = parts[0]->values.size() / width(parts[0]->type);
  gmap_internal::make_room(joined.values, rows * total_width);
  for (std::size_t row = 0; row < rows; ++row) {
    for (const Field* part : parts) {
      const std::size_t count = width(part->type);
      const auto value = std::span(part->values).subspan(row * count, count);
      joined.values.insert(joined.values.end(), value.begin(), value.end());
    }
  }
  return joined;
}

std::optional<Attribute> join_first(const CellList& mesh, Carrier carrier, std::initializer_list<Names> spellings,
                                    std::size_t total_width) {
  for (const Names& names : spellings) {
    if (std::optional<Attribute> found = join(mesh, carrier, names, total_width)) return found;
  }
  return std::nullopt;
}

/// Maps from before there was a vec2 hold texture coordinates as (u, v, 0).
std::optional<Attribute> join_padded_pair(const CellList& mesh, Carrier carrier, const std::string& name) {
  std::optional<Attribute> padded = join(mesh, carrier, {name}, 3);
  if (!padded) return std::nullopt;

  Attribute pair{carrier, 2, {}, padded->fields};
  for (std::size_t at = 0; at < padded->values.size(); at += 3) {
    if (padded->values[at + 2] != 0) return std::nullopt;
    pair.values.insert(pair.values.end(), {padded->values[at], padded->values[at + 1]});
  }
  return pair;
}

/// The spellings of a colour with three channels, or with four.
std::optional<Attribute> join_channels(const CellList& mesh, Carrier carrier, std::size_t channels) {
  std::vector<Names> spellings{{field_names::corner_colour, field_names::corner_alpha},
                               {"colour", "alpha"},
                               {field_names::face_colour, field_names::face_alpha},
                               {"red", "green", "blue", "alpha"},
                               {"diffuse_red", "diffuse_green", "diffuse_blue", "diffuse_alpha"}};
  for (const std::string stem : {"color", "colors", "colours", "rgb", "rgba"}) {
    spellings.push_back({stem, "alpha"});
    spellings.push_back({stem + "_0", stem + "_1", stem + "_2", stem + "_3"});
  }

  for (Names& names : spellings) {
    if (channels == 3) names.pop_back();
    if (std::optional<Attribute> found = join(mesh, carrier, names, channels)) return found;
  }
  return std::nullopt;
}

}  // namespace

std::optional<Attribute> find_texture_coordinates(const CellList& mesh, std::size_t set) {
  const std::string name = gmap_internal::uv_name(set);
  for (const Carrier carrier : {Carrier::Corner, Carrier::Point}) {
    if (std::optional<Attribute> found = join(mesh, carrier, {name}, 2)) return found;
    if (std::optional<Attribute> found = join_padded_pair(mesh, carrier, name)) return found;
  }

  if (set > 0) return std::nullopt;
  return join_first(mesh, Carrier::Point,
                    {{"s", "t"},
                     {"u", "v"},
                     {"texture_u", "texture_v"},
                     {"texture_s", "texture_t"},
                     {"tcoords_0", "tcoords_1"},
                     {"texture coordinates_0", "texture coordinates_1"}},
                    2);
}

std::optional<Attribute> find_normals(const CellList& mesh) {
  std::optional<Attribute> found = join_first(mesh, Carrier::Corner, {{field_names::corner_normal}, {"normal"}}, 3);
  return found ? found : join_first(mesh, Carrier::Point, {{"nx", "ny", "nz"}, {"normal"}, {"normals"}}, 3);
}

std::optional<Attribute> find_colours(const CellList& mesh, Carrier carrier) {
  std::optional<Attribute> found = join_channels(mesh, carrier, 4);
  if (!found) found = join_channels(mesh, carrier, 3);
  if (!found) return std::nullopt;

  // Ints are bytes, or have 16 bits if some value needs them. Reals are bytes only if some value is clearly above 1.
  constexpr double largest_short = 65535;
  constexpr double brightest_real = 2;
  const Field& first = *std::ranges::find(fields_on(mesh, carrier), found->fields[0], &Field::name);
  const double brightest = found->values.empty() ? 0 : std::ranges::max(found->values);
  double white = 1;
  if (!holds_reals(first.type) || brightest >= brightest_real) white = largest_byte;
  if (brightest > largest_byte) white = largest_short;

  for (double& value : found->values) value /= white;
  return found;
}

std::optional<Attribute> find_colours(const CellList& mesh) {
  for (const Carrier carrier : {Carrier::Corner, Carrier::Point, Carrier::Cell}) {
    if (std::optional<Attribute> found = find_colours(mesh, carrier)) return found;
  }
  return std::nullopt;
}

const Field* find_labels(const CellList& mesh, std::string_view name) {
  const Field* displaced = find_ints(mesh.cell_data, field_names::displaced + std::string(name));
  return displaced != nullptr ? displaced : find_ints(mesh.cell_data, name);
}

std::optional<Attribute> on_points(const CellList& mesh, const Attribute& attribute) {
  if (attribute.carrier == Carrier::Point) return attribute;

  Attribute moved{Carrier::Point, attribute.width, std::vector<double>(mesh.points.size() * attribute.width),
                  attribute.fields};
  std::vector<bool> is_set(mesh.points.size(), false);
  for (std::size_t cell = 0; cell < mesh.size(); ++cell) {
    for (std::size_t corner = mesh.starts[cell]; corner < mesh.starts[cell + 1]; ++corner) {
      const std::uint32_t point = mesh.all_corners[corner];
      const std::span<const double> value = attribute.at(mesh, cell, corner);
      if (is_set[point] && !std::ranges::equal(value, moved.row(point))) return std::nullopt;
      std::ranges::copy(value, &moved.values[point * moved.width]);
      is_set[point] = true;
    }
  }
  return moved;
}

}  // namespace cleave::mesh
