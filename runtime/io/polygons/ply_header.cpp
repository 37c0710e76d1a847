#include "io/polygons/ply_header.h"

#include <algorithm>
#include <array>
#include <bit>
#include <initializer_list>

#include "mesh/cell_list.h"
#include "system/text_file.h"

namespace cleave::io::polygons {
namespace {

Scalar parse_ply_type(Scanner& in, std::string_view name) {
  // In the order of Scalar. The ints of 64 bits are not in the standard, but NumPy's arrays get written as such.
  using Names = std::array<std::string_view, 2>;
  constexpr std::array<Names, 10> types{{{"char", "int8"},
                                         {"uchar", "uint8"},
                                         {"short", "int16"},
                                         {"ushort", "uint16"},
                                         {"int", "int32"},
                                         {"uint", "uint32"},
                                         {"int64", "int64"},
                                         {"uint64", "uint64"},
                                         {"float", "float32"},
                                         {"double", "float64"}}};
  const auto* found = std::ranges::find_if(types, [&](const Names& names) { return std::ranges::count(names, name); });
  if (found == types.end()) in.fail("this is no type of PLY");
  return static_cast<Scalar>(found - types.begin());
}

void read_property(Scanner& in, std::vector<PlyElement>& elements) {
  if (elements.empty()) in.fail("a property comes before any element");
  if (elements.back().properties.size() >= mesh::most_fields) in.fail("an element may have at most 256 properties");

  PlyProperty& property = elements.back().properties.emplace_back();
  std::string_view type = in.word();
  if (type == "list") {
    property.length = parse_ply_type(in, in.word());
    type = in.word();
  }
  property.type = parse_ply_type(in, type);
  property.name = in.word();
}

/// Unless an item has the usual name, the first with one of the spellings, in any case of letters, gets it.
template <class Item>
void respell(std::vector<Item>& items, std::string_view usual, std::initializer_list<std::string_view> spellings) {
  if (std::ranges::count(items, usual, &Item::name) > 0) return;
  const auto found = std::ranges::find_if(items, [&](const Item& item) {
    const std::string name = system::lower_case(item.name);
    return name == usual || std::ranges::count(spellings, name) > 0;
  });
  if (found != items.end()) found->name = usual;
}

void respell_properties(PlyElement& element) {
  std::vector<PlyProperty>& properties = element.properties;
  if (element.name == "vertex" && std::ranges::count(properties, "x", &PlyProperty::name) == 0) {
    for (const std::string_view axis : {"x", "y", "z"}) respell(properties, axis, {});
  }
  if (element.name != "face" && element.name != "tristrips") return;

  // Failing the two usual names, the corners are the first list of whole numbers.
  const auto is_list = [](const PlyProperty& property) { return property.length && is_whole(property.type); };
  bool has_corners = false;
  for (PlyProperty& property : properties) {
    if (!property.length || (property.name != "vertex_indices" && property.name != "vertex_index")) continue;
    property.name = "vertex_indices";
    has_corners = true;
  }
  const auto first = std::ranges::find_if(properties, is_list);
  if (!has_corners && first != properties.end()) first->name = "vertex_indices";
}

}  // namespace

bool is_binary_ply(std::string_view bytes) {
  Scanner in("", bytes);
  in.word();
  for (std::string_view keyword = in.word(); !keyword.empty() && keyword != "end_header"; keyword = in.word()) {
    if (keyword == "format") return in.word().starts_with("binary_");
    in.skip_line();
  }
  return false;
}

PlyHeader read_ply_header(Scanner& in) {
  if (const std::string_view first = in.word(); system::lower_case(first) != "ply") in.unexpected(first, "ply");

  PlyHeader header;
  std::vector<PlyElement>& elements = header.elements;
  std::string format;
  for (std::string_view keyword = in.word(); keyword != "end_header"; keyword = in.word()) {
    if (keyword.empty()) in.fail("the header has no end_header");
    if (keyword == "format") format = in.word();
    if (keyword == "property") read_property(in, elements);
    if (keyword == "element") {
      const std::string name = excerpt(in.word());
      elements.push_back({name, in.count(name + " elements"), {}});
    }

    const std::string_view rest = in.skip_line();
    if (keyword == "comment" || keyword == "obj_info") header.comments.push_back(rest);
  }

  if (format != "ascii" && format != "binary_little_endian" && format != "binary_big_endian") {
    in.fail("the header names no known format");
  }
  in.skip_line();
  if (format != "ascii") in.start_binary((format == "binary_big_endian") != (std::endian::native == std::endian::big));

  respell(elements, "vertex", {"vertices"});
  respell(elements, "face", {"faces", "polygon", "polygons"});
  for (PlyElement& element : elements) respell_properties(element);
  if (std::ranges::count(elements, "vertex", &PlyElement::name) != 1 ||
      std::ranges::count(elements, "face", &PlyElement::name) > 1) {
    in.fail("the header must list one vertex element, and at most one face element");
  }
  return header;
}

}  // namespace cleave::io::polygons
