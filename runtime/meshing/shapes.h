/// \file
/// The shapes that a scene can ask for without a file.
#pragma once

#include <array>
#include <optional>
#include <variant>

#include "mesh/cell_list.h"

namespace cleave::meshing {

struct Sheet {
  double width = 1, height = 1;  // m, along x and y
};
struct Block {
  Vec3 size{1, 1, 1};  // m
};
struct Sphere {
  double radius = 1;  // m
};
/// A closed outline, turned about the y axis.
struct Lathe {
  std::vector<std::array<double, 2>> outline;  // m: distance from the axis, and height
};
using Shape = std::variant<Sheet, Block, Sphere, Lathe>;

/// Boxes are quads or hexahedra.
enum class Cells { Simplices, Boxes, Mixed };

/// `resolution` is the number of cells along the longest side. A lathe gives its surface.
mesh::CellList generate(const Shape& shape, std::optional<int> resolution, Cells cells, std::uint64_t seed);

}  // namespace cleave::meshing
