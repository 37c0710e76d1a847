/// \file
/// Cutting by duplicating cells: the virtual node algorithm of Molino, Bao and Fedkiw 2004. rules/fem.clv has a
/// picture.
#pragma once

#include "methods/fem/mesh.h"

namespace cleave::fem {

/// Refines the cells that a crack is about to cut, up to this generation. Throws Cancelled.
void refine_along(Mesh& mesh, const Crack& crack, std::int64_t generation);

/// Runs a crack from its origin to the boundary. Each cell whose material it crosses keeps the material above the
/// crack, where the distance is positive, and gets a twin for that below. Both are locked against refining and
/// coarsening. Returns whether the crack crossed any cell.
bool cut(Mesh& mesh, const Crack& crack);

}  // namespace cleave::fem
