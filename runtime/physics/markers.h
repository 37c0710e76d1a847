/// \file
/// Keeping the groups of vertices from spreading when rules add vertices.
#pragma once

#include <vector>

#include "cleave/gmap.h"

namespace cleave::physics {

/// What narrow_markers() needs to know of a map before rules refine it. Empty if it has no `marker`.
std::vector<Handle> darts_before_refining(const GMap& map);

/// A rule gives a new vertex the markers of any one vertex that it came from. This leaves it in just those groups that
/// hold all its old neighbours.
void narrow_markers(GMap& map, const std::vector<Handle>& old_darts);

}  // namespace cleave::physics
