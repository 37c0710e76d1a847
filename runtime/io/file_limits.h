/// \file
/// What a mesh file may ask for. docs/formats.md lists these.
#pragma once

#include <cstddef>

#include "mesh/cell_list.h"

namespace cleave::io {

inline constexpr double largest_coordinate = 1e100;         // so that volumes are finite
inline constexpr std::size_t most_polyhedron_sides = 4096;  // over all its faces

/// Of all the arrays in a file of this size, once they are decoded.
constexpr std::size_t most_decoded(std::size_t file_size) { return (std::size_t{64} << 20) + 100 * file_size; }

}  // namespace cleave::io
