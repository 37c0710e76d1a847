/// \file
/// The coarse surface on which a piece's boundary elements lie (Hahn 2017, section 6.1).
///
/// It is a manifold that does not intersect itself, and its labels number the model's conditions. Both functions that
/// make one throw InputError if they cannot.
#pragma once

#include "methods/bem/model.h"

namespace cleave::bem {

/// For a solid as it was given, labelled with its conditions. One that has a suitable number of well-shaped triangles
/// keeps them, unless the settings ask for a number.
Surface coarse_surface_of_body(const Surface& given, const Model& model);

/// For a fragment, from its fine surface. Cracks that end within it are closed over, since their sheets stand for them.
Surface coarse_surface_of_fragment(const Surface& fine, const Model& model);

}  // namespace cleave::bem
