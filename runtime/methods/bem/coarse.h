/// \file
/// The coarse surface on which the boundary elements lie (Hahn 2017, section 6.1).
#pragma once

#include "methods/bem/model.h"

namespace cleave::bem {

/// Manifold, free of intersections, and labelled with the conditions. A body that was given with few enough triangles
/// keeps them. Throws InputError if none can be made.
Surface coarse_body(const Surface& given, const Model& model);
Surface coarse_fragment(const Surface& fine, const Model& model);

/// Whether some of a piece's outer faces lie where a displacement is given.
bool is_held(const Surface& fine, const Model& model);

/// Each contact presses on the triangles within its radius, or on the nearest. Unless the piece is held, the tractions
/// are then balanced to no net force or torque (section 7.2).
std::vector<Vec3> contact_tractions(const mesh::TriangleTree& coarse, const std::vector<physics::Contact>& contacts,
                                    bool is_held);
/// Returns the share of them that had to go.
double balance_tractions(const Surface& coarse, std::vector<Vec3>& tractions);

}  // namespace cleave::bem
