/// \file
/// Detailed fracture surfaces from coarse ones: Chen, Yao, Feng and Wang 2014.
#pragma once

#include "methods/detail/complex.h"
#include "physics/field.h"
#include "system/stopwatch.h"

namespace cleave::detail {

struct Settings {
  physics::Field strength;
  double size = 1;             // m, of the strength's features
  double stress_weight = 0.3;  // the higher, the nearer the cracks stay to the coarse ones
  std::size_t triangles = 60'000;
  std::optional<Surface> exterior;  // a more detailed one
  std::uint64_t seed = 1;
};

struct Refined {
  std::vector<Surface> pieces;
  /// The tree of weights, its roots' places in the rest frame, and the number in it of each piece's points.
  std::vector<Copy> copies;
  std::vector<Surface> coarse;
  std::vector<std::vector<std::uint32_t>> coarse_copies, fine_copies;

  std::size_t coarse_triangles = 0, triangles = 0;  // of the cracks
  bool has_converged = false;
  system::Stages seconds;
};

/// The area that the pieces have in common.
double crack_area(const Overlay& pieces);

/// `load` gives the module `detail`. Throws InputError if the new exterior is not that of the pieces.
Refined refine(const Overlay& pieces, const Settings& settings, const ModuleLoader& load);

}  // namespace cleave::detail
