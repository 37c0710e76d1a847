/// \file
/// The formats of numbered elements with tags: Gmsh 2.2 and MEDIT. Tagged facets are elements of lower dimension.
#include <fmt/format.h>

#include <algorithm>

#include "io/formats.h"

namespace cleave::io {
namespace {

struct WrittenElement {
  int kind;  // Gmsh's number: line, triangle, quad, tetrahedron, hexahedron, wedge, pyramid, from 1
  mesh::CornerList corners;
  double tag;
};

std::vector<WrittenElement> elements_of(const mesh::CellList& mesh) {
  std::vector<WrittenElement> elements;
  elements.reserve(mesh.size() + mesh.facets.size());
  const mesh::Field* tag = mesh::find_ints(mesh.cell_data, "tag");
  for (std::size_t cell = 0; cell < mesh.size(); ++cell) {
    const mesh::CornerList corners = mesh.corners(cell);
    // A polygon's kind is its corners less one; the solids follow in the order of Shape.
    const int kind = mesh.shapes[cell] == mesh::Shape::Polygon ? static_cast<int>(corners.size()) - 1
                                                               : static_cast<int>(mesh.shapes[cell]) + 3;
    elements.push_back({kind, corners, tag != nullptr ? tag->values[cell] : 0});
  }

  for (const mesh::TaggedFacet& facet : mesh.facets) {
    elements.push_back({static_cast<int>(facet.corners().size()) - 1, facet.corners(), static_cast<double>(facet.tag)});
  }
  return elements;
}

void write_corners(fmt::memory_buffer& text, mesh::CornerList corners) {
  for (const std::uint32_t corner : corners) fmt::format_to(fmt::appender(text), " {}", corner + 1);
}

/// Rows beyond the field's, those of facets, are zero.
void write_data(fmt::memory_buffer& text, const char* section, const mesh::Field& field, std::size_t rows) {
  std::string name = field.name;
  std::ranges::replace_if(name, [](char c) { return c == '"' || c == '\\'; }, '_');
  const std::size_t count = width(field.type);
  // One string (the name), one real (the time) and three ints (the step, the components and the rows).
  fmt::format_to(fmt::appender(text), "${}\n1\n\"{}\"\n1\n0\n3\n0\n{}\n{}\n", section, name, count, rows);
  for (std::size_t row = 0; row < rows; ++row) {
    fmt::format_to(fmt::appender(text), "{}", row + 1);
    for (std::size_t k = row * count; k < (row + 1) * count; ++k)
      fmt::format_to(fmt::appender(text), " {}", k < field.values.size() ? field.values[k] : 0);
    text.push_back('\n');
  }
  fmt::format_to(fmt::appender(text), "$End{}\n", section);
}

}  // namespace

std::string write_gmsh(const mesh::CellList& mesh, Output& output) {
  output.keep(mesh.point_data);
  output.keep(mesh.cell_data);
  output.keep_facet_tags();

  fmt::memory_buffer text;
  const fmt::appender out(text);

  fmt::format_to(out, "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{}\n", mesh.points.size());
  for (std::size_t k = 0; k < mesh.points.size(); ++k)
    fmt::format_to(out, "{} {}\n", k + 1, fmt::join(mesh.points[k], " "));

  const std::vector<WrittenElement> elements = elements_of(mesh);
  fmt::format_to(out, "$EndNodes\n$Elements\n{}\n", elements.size());
  for (std::size_t k = 0; k < elements.size(); ++k) {
    fmt::format_to(out, "{0} {1} 2 {2:.0f} {2:.0f}", k + 1, elements[k].kind, elements[k].tag);
    write_corners(text, elements[k].corners);
    text.push_back('\n');
  }
  fmt::format_to(out, "$EndElements\n");

  for (const mesh::Field& field : mesh.point_data) write_data(text, "NodeData", field, mesh.points.size());
  for (const mesh::Field& field : mesh.cell_data) {
    if (&field != mesh::find_ints(mesh.cell_data, "tag")) write_data(text, "ElementData", field, elements.size());
  }
  return fmt::to_string(text);
}

std::string write_medit(const mesh::CellList& mesh, Output& output) {
  fmt::memory_buffer text;
  const fmt::appender out(text);

  const mesh::Field* marker = mesh::find_ints(mesh.point_data, "marker");
  for (const mesh::Field* field : {marker, mesh::find_ints(mesh.cell_data, "tag")}) {
    if (field != nullptr) output.keep(*field);
  }
  output.keep_facet_tags();

  fmt::format_to(out, "MeshVersionFormatted 2\nDimension 3\nVertices\n{}\n", mesh.points.size());
  for (std::size_t k = 0; k < mesh.points.size(); ++k) {
    fmt::format_to(out, "{} {:.0f}\n", fmt::join(mesh.points[k], " "), marker != nullptr ? marker->values[k] : 0);
  }

  const std::vector<WrittenElement> elements = elements_of(mesh);
  int kind = 0;
  for (const char* section :
       {"Edges", "Triangles", "Quadrilaterals", "Tetrahedra", "Hexahedra", "Prisms", "Pyramids"}) {
    ++kind;
    const auto count = std::ranges::count(elements, kind, &WrittenElement::kind);
    if (count > 0) fmt::format_to(out, "{}\n{}\n", section, count);
    for (const WrittenElement& element : elements) {
      if (element.kind != kind) continue;
      write_corners(text, element.corners);
      fmt::format_to(out, " {:.0f}\n", element.tag);
    }
  }
  return fmt::to_string(text) + "End\n";
}

}  // namespace cleave::io
