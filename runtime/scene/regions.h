#pragma once

#include <vector>

#include "cleave/gmap.h"
#include "scene/scene.h"

namespace cleave::scene {

/// Where a load acts on a map in its rest frame. A displacement or a velocity takes every dart of the region's
/// vertices. A traction takes the region's outer faces or, on a sheet where there are none, its border edges times
/// `thickness`. Throws InputError if that is nothing.
std::vector<tearing::LoadPoint> load_points(const GMap& map, const RegionLoad& load, double thickness);

/// Tells whether a point is in the box, in a volume with the tag, or nearest to a face with it. Throws InputError if
/// none of the body is.
std::function<bool(const Vec3&)> test_of(const GMap& map, const RegionMaterial& region, bool is_surface_of_solid);

/// The mean of a cell's corners.
Vec3 centre_of(const GMap& map, Dart cell);

}  // namespace cleave::scene
