#pragma once

#include "mesh/triangle_tree.h"

namespace cleave::mesh {

/// Whether two solids overlap by more than about `tolerance`. Those that only touch do not.
bool overlap(const TriangleTree& a, const TriangleTree& b, double tolerance);

}  // namespace cleave::mesh
