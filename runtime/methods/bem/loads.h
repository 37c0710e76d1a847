/// \file
/// How contacts and supports act on a piece (Hahn 2017, section 7.2).
#pragma once

#include "methods/bem/model.h"

namespace cleave::bem {

/// Whether a fragment's fine surface has outer faces where the body was given a displacement.
bool touches_held_faces(const Surface& fine, const Model& model);

/// In Pa, on each coarse triangle. A contact's force is spread evenly over the nearest triangle and those within its
/// radius that face it. Unless the piece is held, the tractions are then balanced.
std::vector<Vec3> contact_tractions(const mesh::TriangleTree& coarse, const std::vector<physics::Contact>& contacts,
                                    bool is_held);

/// Makes the least change to the tractions that leaves no net force or torque. What it takes away is the part that
/// would accelerate the piece, and not strain it. Returns the size of the change, as a share of the tractions.
double balance_tractions(const Surface& coarse, std::vector<Vec3>& tractions);

}  // namespace cleave::bem
