#include "io/elements/written_elements.h"

#include <algorithm>
#include <utility>

namespace cleave::io {
namespace {

ElementKind element_kind(mesh::Shape shape, std::size_t corners) {
  switch (shape) {
    case mesh::Shape::Tetrahedron: return ElementKind::Tetrahedron;
    case mesh::Shape::Hexahedron: return ElementKind::Hexahedron;
    case mesh::Shape::Wedge: return ElementKind::Wedge;
    case mesh::Shape::Pyramid: return ElementKind::Pyramid;
    default: return static_cast<ElementKind>(corners - 1);  // a line, a triangle or a quad
  }
}

}  // namespace

std::vector<WrittenElement> cell_elements(const mesh::CellList& mesh) {
  const mesh::Field* tag = mesh::find_ints(mesh.cell_data, "tag");
  std::vector<WrittenElement> elements;
  elements.reserve(mesh.size() + mesh.facets.size());
  for (std::uint32_t cell = 0; cell < mesh.size(); ++cell) {
    const mesh::CornerList corners = mesh.corners(cell);
    const std::int64_t group = tag != nullptr ? mesh::to_int(tag->values[cell]) : 0;
    elements.push_back({element_kind(mesh.shapes[cell], corners.size()), cell, corners, group});
  }
  return elements;
}

WrittenElement facet_element(const mesh::TaggedFacet& facet) {
  return {element_kind(mesh::Shape::Polygon, facet.size), abi::none, facet.corners(), facet.tag};
}

bool has_narrow_groups(const std::vector<WrittenElement>& elements) {
  return std::ranges::all_of(elements,
                             [](const WrittenElement& each) { return std::in_range<std::int32_t>(each.group); });
}

}  // namespace cleave::io
