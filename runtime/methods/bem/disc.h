/// \file
/// The first triangles of a crack that starts as a disc. They are wound anticlockwise about the disc's normal.
#pragma once

#include "physics/piece.h"

namespace cleave::bem {

/// Six triangles about the centre: the least sheet that has a node that can open (Hahn 2017, section 4.4).
Surface hexagon_sheet(const physics::Disc& disc);

/// Concentric rings of triangles, about `edge` apart, or closer in a small disc.
Surface disc_sheet(const physics::Disc& disc, double edge);

}  // namespace cleave::bem
