#pragma once

#include <string>
#include <variant>

#include "mesh/surface.h"

namespace cleave::meshing {

struct Tetrahedra {
  std::vector<Vec3> points;                         // the surface's come first
  std::vector<std::array<std::uint32_t, 4>> cells;  // of positive volume
};

/// 1 for a regular tetrahedron, and 0 for a flat one.
double tetrahedron_quality(const std::array<Vec3, 4>& corners);
/// Below this quality, a cell is too flat to compute with.
inline constexpr double least_quality = 1e-5;

/// Fills a flawless surface, and keeps its triangles. Netgen does that in a child process, within `time_limit` seconds.
/// Gives the cause if it fails, or if the cells are flat or miss some of the volume.
std::variant<Tetrahedra, std::string> tetrahedralise(const Surface& surface, double time_limit);

}  // namespace cleave::meshing
