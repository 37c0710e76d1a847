#pragma once

#include "methods/bem/fine_body.h"

namespace cleave::bem {

/// The closed manifold surface of a body's voxels, with both sides of each crack that ends within it.
Surface contour(const FineBody& body);

}  // namespace cleave::bem
