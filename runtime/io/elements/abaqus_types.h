/// \file
/// The shapes of Abaqus's element types, which are a family, a number and options, as in C3D8R.
#pragma once

#include <optional>
#include <string_view>

#include "mesh/cell_list.h"

namespace cleave::io {

struct AbaqusType {
  mesh::ElementType element;       // a line of three nodes has its ends first and last
  bool has_two_faces = false;      // a shell or a beam, whose surface is itself and not its sides
  bool has_varying_nodes = false;  // then `element.nodes` is the fewest
};

/// Nothing for a type that has no such shape, such as MASS, or that is not known.
std::optional<AbaqusType> find_abaqus_type(std::string_view name);

}  // namespace cleave::io
