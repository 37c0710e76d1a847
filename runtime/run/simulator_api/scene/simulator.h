/// \file
/// The headers below simulator_api/ are all that the main.cpp of `cleave build` includes. Projects that any release
/// generated must keep compiling, so these paths and names are fixed, wherever the code behind them goes.
#pragma once

#include "run/simulator.h"

namespace cleave::scene {
using run::BuiltBody;
using run::simulator_main;
}  // namespace cleave::scene

namespace cleave::rigid {
using physics::Blueprint;
}  // namespace cleave::rigid
