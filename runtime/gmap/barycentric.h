#pragma once

#include <array>
#include <span>

#include "cleave/gmap.h"

namespace cleave::gmap_internal {

using Weights = std::array<double, 4>;

inline constexpr double negligible_weight = 1e-12;  // a share of one; anything smaller is rounding

/// The weights of one to four corners that give the nearest point in their span. Not finite if the simplex is flat.
Weights barycentric(std::span<const Vec3> corners, const Vec3& point);

}  // namespace cleave::gmap_internal
