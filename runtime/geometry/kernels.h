#pragma once

#include "cleave/rules.h"

namespace cleave::geometry {

/// The kernels that rules/kernels.clv declares and documents.
Kernels standard_kernels();

}  // namespace cleave::geometry
