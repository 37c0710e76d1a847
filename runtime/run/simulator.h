/// \file
/// The entry point of the programs that `cleave build` generates.
#pragma once

#include <span>
#include <string_view>

#include "simulation/host.h"

namespace cleave::run {

struct BuiltBody {
  std::string_view mesh;  // the bytes of a .gmap
  const abi::Module* rules = nullptr;
  // These name what the body needs, so that no other method is linked.
  physics::Pieces (*pieces)(const scene::Body&, physics::Blueprint) = nullptr;
  physics::Field (*read_field)(const std::string&) = nullptr;
  std::array<std::string_view, 2> fields;  // the bytes of .vdb files
  std::string_view original_mesh;          // the bytes of a .gmap, if Host::original_mesh() gives one
};

/// `bodies` are in the order of the scene's. Returns the exit status.
int simulator_main(int argc, char** argv, std::string_view scene, std::span<const BuiltBody> bodies);

}  // namespace cleave::run
