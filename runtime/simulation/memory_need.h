/// \file
/// Estimates of the memory that a simulation takes for a body. docs/resources.md compares them with measurements.
#pragma once

#include "simulation/mesh_size.h"
#include "system/memory.h"

namespace cleave::simulation {

struct MemoryNeed {
  system::Footprint kept;     // to the end, and by each copy of the body
  system::Footprint passing;  // beyond that, by one body at a time

  friend MemoryNeed operator*(double count, const MemoryNeed& each) {
    return {count * each.kept, count * each.passing};
  }
};

/// Whatever the bodies, chiefly for compiling their rules.
inline constexpr system::Footprint basic_need{35e6, 35e6};

/// It leaves out what grows with the damage, and what method 'bem' checks for itself.
MemoryNeed memory_need(const scene::Body& body, const MeshSize& size);

/// Whether a body that tears has its cells cut into triangles or tetrahedra as it is set up.
bool is_cut_into_simplices(const scene::Body& body);

}  // namespace cleave::simulation
