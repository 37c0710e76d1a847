#include "io/elements/abaqus_types.h"

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <initializer_list>
#include <string>

#include "system/text_file.h"

namespace cleave::io {
namespace {

std::optional<AbaqusType> abaqus_solid(std::size_t nodes, bool varies) {
  const auto solid = [&](mesh::Shape shape, std::size_t corners) {
    return AbaqusType{{shape, corners, nodes}, false, varies};
  };
  switch (nodes) {
    case 4:
    case 10: return solid(mesh::Shape::Tetrahedron, 4);
    case 5:
    case 13: return solid(mesh::Shape::Pyramid, 5);
    case 6:
    case 15: return solid(mesh::Shape::Wedge, 6);
    case 8:
    case 20: return solid(mesh::Shape::Hexahedron, 8);
    case 27: return AbaqusType{{mesh::Shape::Hexahedron, 8, 21}, false, true};  // faces may lack their centres
    default: return std::nullopt;
  }
}

std::optional<AbaqusType> abaqus_polygon(std::size_t nodes, bool has_two_faces, bool varies) {
  if (nodes == 3 || nodes == 6) return AbaqusType{{mesh::Shape::Polygon, 3, nodes}, has_two_faces, varies};
  if (nodes == 4 || nodes == 8 || nodes == 9)
    return AbaqusType{{mesh::Shape::Polygon, 4, nodes}, has_two_faces, varies};
  return std::nullopt;
}

/// A beam may have a further node, which gives its orientation.
std::optional<AbaqusType> abaqus_line(std::size_t nodes) {
  if (nodes != 2 && nodes != 3) return std::nullopt;
  return AbaqusType{{mesh::Shape::Line, 2, nodes}, true, true};
}

}  // namespace

std::optional<AbaqusType> find_abaqus_type(std::string_view name) {
  const std::string type = system::lower_case(name);
  std::size_t number = 0;
  const auto is_of = [&](std::initializer_list<std::string_view> families) {
    return std::ranges::any_of(families, [&](std::string_view family) {
      if (!type.starts_with(family)) return false;
      return std::from_chars(type.data() + family.size(), type.data() + type.size(), number).ec == std::errc{};
    });
  };

  // The number is mostly that of the nodes. Cohesive elements with pore pressure have a further layer of them.
  const bool varies = type.starts_with("coh") || type.starts_with("c3d15v");
  if (is_of({"c3d", "dc3d", "dcc3d", "ac3d", "ec3d", "fc3d", "q3d", "qc3d", "emc3d", "coh3d", "gk3d", "sc", "css"}))
    return abaqus_solid(number, varies);
  if (is_of({"cps", "cpe", "cpeg", "cax", "cgax", "dc2d", "dcax", "dcc2d", "dccax", "ac2d", "acax", "emc2d", "warp2d",
             "coh2d", "cohax"}))
    return abaqus_polygon(number, false, varies);
  if (type == "stri65") return abaqus_polygon(6, true, false);
  if (is_of({"s", "stri", "ds", "m3d", "r3d", "sfm3d"})) return abaqus_polygon(number, true, false);
  if (is_of({"t2d", "t3d", "r2d", "rb2d", "rb3d", "rax", "dc1d"})) return abaqus_line(number);

  // The last digit of these is their order, and only the quadratic ones have a node in the middle.
  if (is_of({"b", "pipe", "sax", "max"})) return abaqus_line(number % 10 == 2 ? 3 : 2);
  return std::nullopt;
}

}  // namespace cleave::io
