/// \file
/// Brittle fracture on adaptive tetrahedra: Koschier, Lipponer and Bender 2014, section 3. docs/fem.md is its manual.
///
/// To read the method, start at event.h, which follows one impact through these steps:
///   analysis.h    finds the stress, and refines the mesh where that is highest
///   initiation.h  chooses where cracks start
///   cut.h         runs a crack through the mesh
///   boundary.h    gives each new piece its surface
#pragma once

#include "methods/fem/settings.h"
#include "physics/piece.h"

namespace cleave::fem {

/// One piece for each connected part of a map of tetrahedra. This, and each piece's strike() and load(), may throw
/// Cancelled. A piece that has thrown keeps its surface and its mass, but cannot be struck or loaded again.
physics::Pieces make_pieces(physics::Blueprint blueprint, const Settings& settings);

}  // namespace cleave::fem
