#pragma once

#include <string>

#include "plan/ir.h"

namespace cleave::backend {

/// A C++ header with a typed function for each rule and script of the code that to_cpp() gives.
std::string to_header(const ir::Program& program);

}  // namespace cleave::backend
