/// \file
/// Meshes of the shapes that a scene can name, centred on the origin. `resolution` cells span the longest side.
#pragma once

#include <cstdint>

#include "io/cell_list.h"
#include "scene/scene.h"

namespace cleave::scene {

/// Irregular triangles in the plane z = 0: a tear in a regular grid would follow its lines.
io::CellList triangulate(const Sheet& sheet, int resolution, std::uint64_t seed);
io::CellList tetrahedralise(const Block& block, int resolution);
io::CellList tetrahedralise(const Sphere& sphere, int resolution);

}  // namespace cleave::scene
