#pragma once

#include "io/cell_list.h"
#include "scene/scene.h"

namespace cleave::scene {

/// The cells of a shape that is no file. A lathe gives its surface.
io::CellList generate(const Shape& shape, std::optional<int> resolution, Cells cells, std::uint64_t seed);

}  // namespace cleave::scene
