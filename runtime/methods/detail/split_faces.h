/// \file
/// Adds vertices where the cracks are too coarse to follow the strength (Chen 2014, section 4.4).
#pragma once

#include "methods/detail/flow.h"

namespace cleave::detail {

struct SplitSettings {
  double tolerance = 0;            // m: a new vertex that the flow would move no farther is not worth having
  std::size_t more_triangles = 0;  // about how many the cracks may gain
  std::uint64_t seed = 0;
};

/// Tries a random point in each crack triangle, and splits those whose point the flow would take farthest from them.
/// The exterior is split as far as it must be to keep up. `faces` must be the map's, and is out of date afterwards.
/// Returns how many crack triangles were chosen.
std::size_t split_faces(PieceMap& pieces, const MapSurface& faces, const FlowDomain& domain,
                        const SplitSettings& settings);

}  // namespace cleave::detail
