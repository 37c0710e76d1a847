#pragma once

#include <string>

#include "check/model.h"

namespace cleave::backend {

/// A Graphviz drawing of both sides of each exported rule.
std::string to_dot(const check::Module& module);

}  // namespace cleave::backend
