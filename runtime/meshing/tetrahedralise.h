/// \file
/// Filling a surface with tetrahedra, by Netgen in a process of its own.
#pragma once

#include <string>
#include <variant>

#include "mesh/cell_list.h"
#include "mesh/surface.h"

namespace cleave::meshing {

/// 1 for a regular tetrahedron, and 0 for a flat one.
double tetrahedron_quality(const std::array<Vec3, 4>& corners);
/// Below this quality, a cell is too flat to compute with.
inline constexpr double least_quality = 1e-5;

/// Netgen can go on for ever. Its work is counted in allocations of memory, which it makes at a steady rate whether or
/// not it is stuck, and whose number depends on nothing but the surface. This is how many it may make.
std::uint64_t work_limit_for(const Surface& surface);

/// Fills a flawless surface with cells of positive volume. The surface's points come first, and its labels become the
/// tags of facets. Gives the cause instead if Netgen fails or exceeds the limit, or if the cells are flat or miss some
/// of the volume. Throws InputError for any failure that is the machine's and not the surface's.
std::variant<mesh::CellList, std::string> tetrahedralise(const Surface& surface, std::uint64_t work_limit);

}  // namespace cleave::meshing
