/// \file
/// Cutting by duplicating cells, with virtual nodes (Molino, Bao and Fedkiw 2004).
#pragma once

#include "methods/fem/mesh.h"

namespace cleave::fem {

/// Refines the cells that a crack is about to cut to this generation.
void refine_along(Mesh& mesh, const Crack& crack, std::int64_t generation);

/// Runs a crack from its origin to the boundary. Each cell whose material it crosses gets a twin for the other side,
/// and both are locked. Returns whether it crossed any.
bool cut(Mesh& mesh, const Crack& crack);

}  // namespace cleave::fem
