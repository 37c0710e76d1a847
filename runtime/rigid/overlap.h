#pragma once

#include "geometry/triangle_tree.h"

namespace cleave::rigid {

/// Whether two solids overlap by more than about `tolerance`. Those that only touch do not.
bool overlap(const geometry::TriangleTree& a, const geometry::TriangleTree& b, double tolerance);

}  // namespace cleave::rigid
