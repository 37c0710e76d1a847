/// \file
/// Why some triangles bound no solid, in words that lead the user to the place.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "mesh/surface.h"

namespace cleave::meshing {

/// Gives each point's place in the mesh's file, from 0, or abi::none. It is called only if there is a flaw.
using FileNumbers = std::function<std::vector<std::uint32_t>()>;

/// Such as "is open (4 border edges, such as edge 1-2 from [0, 0, 0] to [1, 0, 0])"; nothing if the triangles bound a
/// solid as they are. Without `numbers`, places are given by their coordinates alone.
std::optional<std::string> find_flaw(const Surface& surface, const FileNumbers& numbers = {});

}  // namespace cleave::meshing
