/// \file
/// The sizes of a body's triangles and voxels: their defaults, and whether they suit the body and the memory.
#pragma once

#include <algorithm>
#include <vector>

#include "methods/bem/settings.h"

namespace cleave::bem {

/// What the resolution depends on.
struct Extent {
  double volume = 0, area = 0;      // m^3, m^2
  double held_share = 0;            // of the area, where the displacement is given
  std::vector<double> crack_radii;  // m: of the initial cracks that are discs
};

struct Resolution {
  int triangles = 0;                 // of the whole body's coarse surface
  double crack_edge = 0, voxel = 0;  // m
};

/// What the settings give, with defaults for the rest. Throws InputError if that cannot work or would not fit in
/// memory. The message gives settings that would do, if there are any.
Resolution choose_resolution(const Extent& extent, const Settings& settings);

/// The range of the scene's key `triangles` starts here, and its default at the second.
inline constexpr int fewest_coarse_triangles = 20, usual_coarse_triangles = 400;

/// The peak of the memory for the matrices of a coarse surface of T triangles, of which the share h is held.
///
/// A free surface has 1.5 T unknowns. Its double layer takes 36 T^2 bytes, its hypersingular matrix 18 T^2 and the
/// factor 9 T^2. With the integrals that are kept during assembly, 95 to 115 T^2 were measured. Held triangles have a
/// single layer of 72 h T^2 bytes instead, and two copies of its square part, of 72 h^2 T^2 each.
inline double matrix_bytes(double triangles, double held_share) {
  constexpr double when_free = 120;
  const double when_held = 72 * held_share * (1 + 2 * held_share);
  return std::max(when_free, when_held) * triangles * triangles;
}

/// Of that peak: the matrices, which stay, without the integrals.
inline constexpr double kept_share_of_matrices = 0.5;

}  // namespace cleave::bem
