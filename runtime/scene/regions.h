#pragma once

#include <vector>

#include "cleave/gmap.h"
#include "scene/scene.h"

namespace cleave::scene {

/// Where a load acts on a map in its rest frame. A displacement or a velocity takes every dart of the region's
/// vertices. A traction takes the region's outer faces or, on a sheet where there are none, its border edges times
/// `thickness`. Throws InputError if that is nothing.
std::vector<tearing::LoadPoint> load_points(const GMap& map, const RegionLoad& load, double thickness);

/// A dart of each cell that has the tag, or whose centre is in the box. Throws InputError if there is none.
std::vector<Dart> cells_in(const GMap& map, const RegionStrength& region);

}  // namespace cleave::scene
