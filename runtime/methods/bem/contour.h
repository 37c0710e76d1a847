/// \file
/// The fine surface of a piece, from its voxels.
#pragma once

#include "methods/bem/fine_body.h"

namespace cleave::bem {

/// A closed manifold, which includes both faces of each crack that ends within the body. Its labels are `outer_face`,
/// `crack_face` and `slit_face`.
Surface contour(const FineBody& body);

/// At each point of such a surface, the unit normal of the cracks' faces around it, or zero where there are none.
std::vector<Vec3> crack_normals(const Surface& fine);

/// Moves each face of a crack back into the material by half the diagonal of a voxel. That is the gap which a crack
/// leaves in a level set (Hahn 2017, section 6.2).
void open_gaps(Surface& fine, double voxel);

}  // namespace cleave::bem
