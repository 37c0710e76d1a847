#pragma once

#include "cleave/kernels.h"

namespace cleave::math {

/// The rotation nearest to a deformation, which is no reflection even if that is inverted.
Mat3 nearest_rotation(const Mat3& deformation);

}  // namespace cleave::math
