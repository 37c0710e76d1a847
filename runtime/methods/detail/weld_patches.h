/// \file
/// The second step of the overlay: making neighbouring patches share their points and their whole edges.
#pragma once

#include "methods/detail/patches.h"

namespace cleave::detail {

/// The numbers of the points round a polygon.
using Outline = std::vector<std::uint32_t>;

/// Joins corners that are within a few times `gap` of each other, and puts the result in `points`. Returns each patch's
/// outline, which also has every point that lies on one of its edges, so that no T-junction is left. The outline of a
/// patch that has collapsed is empty.
std::vector<Outline> weld_patches(const std::vector<Patch>& patches, double gap, std::vector<Vec3>& points);

}  // namespace cleave::detail
