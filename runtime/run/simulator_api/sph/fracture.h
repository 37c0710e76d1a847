/// \file
/// For generated simulators: cleave::sph::make_pieces. See scene/simulator.h.
#pragma once

#include "methods/sph/fracture.h"
