/// \file
/// Cutting cells into the shapes that a format or a picture can take.
#pragma once

#include <array>

#include "mesh/cell_list.h"

namespace cleave::mesh {

/// Wound as the polygon is. One that is concave is covered exactly, if it is simple and has at most 256 corners.
std::vector<std::array<std::uint32_t, 3>> triangulate(const std::vector<Vec3>& points, CornerList polygon);

/// Polygons with more sides than this become triangles, and polyhedra cones from a new point at their centre. The
/// pieces keep the data of their cell and its corners. Returns the number of cells that were cut.
std::size_t decompose(CellList& mesh, std::size_t most_sides);

}  // namespace cleave::mesh
