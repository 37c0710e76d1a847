/// \file
/// For generated simulators: cleave::fem::make_pieces. See scene/simulator.h.
#pragma once

#include "methods/fem/fracture.h"
