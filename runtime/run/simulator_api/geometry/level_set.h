/// \file
/// For generated simulators. See scene/simulator.h.
#pragma once

#include "meshing/level_set.h"

namespace cleave::geometry {
using meshing::read_vdb_field;
}  // namespace cleave::geometry
