
#include <optional>
#include <utility>

#include "gmap/large_arrays.h"
#include "io/file_limits.h"
#include "io/formats.h"
#include "io/scanner.h"
#include "system/text_file.h"

namespace cleave::io {
namespace {

struct Property {
  std::string name;
  Scalar type = Scalar::F64;
  std::optional<Scalar> length;  // of a list
};

struct Element {
  std::string name;
  std::size_t count = 0;
  std::vector<Property> properties;
};

Scalar parse_scalar(Scanner& in, std::string_view name) {
  constexpr std::array<std::string_view, 16> names{"char",  "uchar",  "short",   "ushort", "int",   "uint",
                                                   "float", "double", "int8",    "uint8",  "int16", "uint16",
                                                   "int32", "uint32", "float32", "float64"};
  const auto* found = std::ranges::find(names, name);
  if (found == names.end()) in.fail("this is no type of PLY");
  // Each type has two names. PLY has no 64-bit ints, which come before the reals in Scalar.
  const auto number = (found - names.begin()) % 8;
  return static_cast<Scalar>(number < 6 ? number : number + 2);
}

std::int64_t read_whole(Scanner& in, Scalar type) { return in.whole(in.scalar(type)); }

std::vector<Element> read_ply_header(Scanner& in) {
  if (const std::string_view first = in.word(); system::lower_case(first) != "ply") in.unexpected(first, "ply");

  std::string format;
  std::vector<Element> elements;
  for (std::string_view keyword = in.word(); keyword != "end_header"; in.skip_line(), keyword = in.word()) {
    if (keyword.empty()) in.fail("the header has no end_header");
    if (keyword == "format") format = in.word();
    if (keyword == "element") {
      const std::string name = excerpt(in.word());
      elements.push_back({name, in.count(name + " elements"), {}});
    }
    if (keyword != "property") continue;

    if (elements.empty()) in.fail("a property comes before any element");
    if (elements.back().properties.size() >= mesh::most_fields) in.fail("an element may have at most 256 properties");
    Property& property = elements.back().properties.emplace_back();
    std::string_view type = in.word();
    if (type == "list") {
      property.length = parse_scalar(in, in.word());
      type = in.word();
    }
    property.type = parse_scalar(in, type);
    property.name = in.word();
  }

  if (format != "ascii" && format != "binary_little_endian" && format != "binary_big_endian")
    in.fail("the header names no known format");
  in.skip_line();
  if (format != "ascii") in.start_binary((format == "binary_big_endian") != (std::endian::native == std::endian::big));
  return elements;
}

bool lists_corners(const Element& element, const Property& property) {
  return element.name == "face" && (property.name == "vertex_indices" || property.name == "vertex_index");
}

/// Adds the faces to the mesh, and returns the properties that are no lists.
std::vector<mesh::Field> read_element(Scanner& in, const Element& element, std::size_t vertices, mesh::CellList& mesh) {
  std::vector<mesh::Field> fields;
  for (const Property& property : element.properties) {
    if (!property.length)
      fields.push_back({property.name, property.type < Scalar::F32 ? ValueType::Int : ValueType::Real});
  }

  std::vector<std::uint32_t> corners;
  const std::string items = element.name + " elements";
  for (std::size_t row = 0; row < element.count && !element.properties.empty(); ++row) {
    in.require_more(row, element.count, items);
    auto field = fields.begin();
    for (const Property& property : element.properties) {
      if (!property.length) {
        const double value = in.scalar(property.type);
        const bool is_coordinate = property.name == "x" || property.name == "y" || property.name == "z";
        gmap_internal::make_room(field->values, 1);
        field->values.push_back(is_coordinate ? in.coordinate(value) : value);
        ++field;
        continue;
      }

      corners.resize(in.checked_count(read_whole(in, *property.length), "list entries"));
      const bool wanted = lists_corners(element, property);
      for (std::uint32_t& corner : corners) {
        if (wanted) {
          corner = in.index(read_whole(in, property.type), 0, vertices);
        } else {
          in.scalar(property.type);
        }
      }
      if (wanted) mesh.add(mesh::Shape::Polygon, corners);
    }
  }
  return fields;
}

/// Replaces NAME_x, NAME_y and NAME_z by one vector. With an empty stem, those are x, y and z.
void join_vectors(std::vector<mesh::Field>& fields) {
  for (std::size_t k = 0; k < fields.size(); ++k) {
    const std::string name = fields[k].name;
    if (name != "x" && !name.ends_with("_x")) continue;
    const std::string stem = name.substr(0, name.size() - 1);
    const auto y = std::ranges::find(fields, stem + "y", &mesh::Field::name);
    const auto z = std::ranges::find(fields, stem + "z", &mesh::Field::name);
    if (y == fields.end() || y->type == ValueType::Vec3 ||
        (z == fields.end() ? !stem.empty() : z->type == ValueType::Vec3))
      continue;

    mesh::Field joined{stem.substr(0, stem.size() - 1), ValueType::Vec3};
    for (std::size_t row = 0; row < y->values.size(); ++row) {
      joined.values.insert(joined.values.end(),
                           {fields[k].values[row], y->values[row], z == fields.end() ? 0 : z->values[row]});
    }
    fields[k] = std::move(joined);
    std::erase_if(fields,
                  [&](const mesh::Field& field) { return field.name == stem + "y" || field.name == stem + "z"; });
  }
}

}  // namespace

mesh::CellList read_ply(File file) {
  const std::string_view header = std::string_view(file.bytes).substr(0, file.bytes.find("end_header"));
  if (header.find("binary_") == std::string::npos || header.find("format ascii") != std::string::npos)
    file.bytes = system::decode_text(std::move(file.bytes));
  Scanner in(file.name, file.bytes);

  const std::vector<Element> elements = read_ply_header(in);
  if (std::ranges::count(elements, "vertex", &Element::name) != 1 ||
      std::ranges::count(elements, "face", &Element::name) > 1) {
    in.fail("the header must list one vertex element, and at most one face element");
  }
  const std::size_t vertices = std::ranges::find(elements, "vertex", &Element::name)->count;

  mesh::CellList mesh;
  for (const Element& element : elements) {
    std::vector<mesh::Field> fields = read_element(in, element, vertices, mesh);
    join_vectors(fields);
    if (element.name == "face" && mesh.size() != element.count) in.fail("a face needs one list named vertex_indices");
    if (element.name == "face")
      mesh.cell_data = std::move(fields);
    else if (element.name == "vertex")
      mesh.point_data = std::move(fields);
  }

  // The vector without a name, joined from x, y and z, is the position.
  const auto is_position = [](const mesh::Field& field) { return field.name.empty() && field.type == ValueType::Vec3; };
  const auto position = std::ranges::find_if(mesh.point_data, is_position);
  if (position == mesh.point_data.end()) in.fail("the vertices have no x and y");
  gmap_internal::make_room(mesh.points, position->values.size() / 3);
  for (std::size_t k = 0; k < position->values.size(); k += 3) {
    mesh.points.push_back({position->values[k], position->values[k + 1], position->values[k + 2]});
  }
  mesh.point_data.erase(position);
  return mesh;
}

}  // namespace cleave::io
