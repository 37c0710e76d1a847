/// \file
/// Brittle fracture with boundary elements, after chapters 4 to 7 of David Hahn's thesis of 2017.
///
/// The method works at two resolutions. Stress is solved on a few hundred coarse triangles, while the cracks' fronts
/// move, and the fragments are cut out, on a fine grid of voxels. To read it from the top down:
///
///   setup, model      the resolutions, boundary conditions and initial cracks of a body
///   breakable_piece   a piece's answer to an impact or to its loads, and its fragments
///   growth            the main loop: solve, start cracks (initiation), move their fronts, extend their sheets
///   crack             fronts of markers (front, marker_motion) and a sheet of triangles (sheet, sheet_extension, disc)
///   intensity         the fracture mechanics
///   coarse_body       the boundary elements of a piece (coarse_surface, loads) and of its cracks
///   elastostatics     the linear system (assembler, loops, quadrature, cholesky), and from its solution the stress
///                     (surface_stress, interior_field)
///   fine_body         the voxels (voxel_set), their fragments (segment) and the surfaces of those (contour)
///   recorder          the frames of a static run (coarse_frame, fine_displacement)
#pragma once

#include "methods/bem/settings.h"
#include "physics/piece.h"

namespace cleave::bem {

/// One piece for each solid within the map's triangles. These are wound outwards, and cross nothing
/// unless they are a crack. Throws InputError.
physics::Pieces make_pieces(const physics::Blueprint& blueprint, const Settings& settings);

}  // namespace cleave::bem
