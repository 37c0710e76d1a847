#pragma once

#include "cleave/rules.h"

namespace cleave {

/// The C++ functions that the standard module `kernels` declares. Give them to Rules for a module that imports it.
Kernels standard_kernels();

}  // namespace cleave
