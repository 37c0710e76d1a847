/// \file
/// For generated simulators: cleave::bem::make_pieces. See scene/simulator.h.
#pragma once

#include "methods/bem/fracture.h"
