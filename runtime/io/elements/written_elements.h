/// \file
/// Cells and tagged facets as the elements that Gmsh and MEDIT list.
#pragma once

#include <cstdint>
#include <vector>

#include "mesh/cell_list.h"

namespace cleave::io {

/// By Gmsh's numbers.
enum class ElementKind : std::uint8_t {
  Line = 1,
  Triangle = 2,
  Quad = 3,
  Tetrahedron = 4,
  Hexahedron = 5,
  Wedge = 6,
  Pyramid = 7,
  Point = 15,
};

struct WrittenElement {
  ElementKind kind;
  std::uint32_t cell;  // or abi::none
  mesh::CornerList corners;
  std::int64_t group;
};

/// Each cell in order, with its `tag`.
std::vector<WrittenElement> cell_elements(const mesh::CellList& mesh);
WrittenElement facet_element(const mesh::TaggedFacet& facet);

/// Whether all their groups fit in 32 bits.
bool has_narrow_groups(const std::vector<WrittenElement>& elements);

}  // namespace cleave::io
