/// \file
/// Mends the slim triangles that splitting and the flow leave (Chen 2014, section 4.4).
#pragma once

#include "methods/detail/piece_map.h"

namespace cleave::detail {

/// Flips each regular edge whose two triangles get a better shape by it, unless that changes the surface much or makes
/// triangles cross. Returns the faces as they are then.
MapSurface flip_edges(PieceMap& pieces);

}  // namespace cleave::detail
