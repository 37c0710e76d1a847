/// \file
/// The entry point of the programs that `cleave build` generates.
#pragma once

#include <span>
#include <string_view>

#include "cleave/abi.h"

namespace cleave::scene {

struct BuiltBody {
  std::string_view mesh;  // the bytes of a .gmap
  const abi::Module* rules = nullptr;
};

/// `bodies` are in the order of the scene's. Returns the exit status.
int simulator_main(int argc, char** argv, std::string_view scene, std::span<const BuiltBody> bodies);

}  // namespace cleave::scene
