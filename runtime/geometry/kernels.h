#pragma once

#include "cleave/rules.h"

namespace cleave::geometry {

/// The kernels that rules/kernels.clv declares and documents.
Kernels standard_kernels();

/// The rotation nearest to a deformation, which is no reflection even if that is inverted.
Mat3 nearest_rotation(const Mat3& deformation);

}  // namespace cleave::geometry
