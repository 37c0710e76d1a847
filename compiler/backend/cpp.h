#pragma once

#include <string>

#include "plan/ir.h"

namespace cleave::backend {

/// One C++20 file that includes only cleave/abi.h, and links only with the map's library.
std::string to_cpp(const ir::Program& program);

}  // namespace cleave::backend
