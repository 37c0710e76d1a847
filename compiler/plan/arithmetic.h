#pragma once

#include <string>
#include <vector>

#include "plan/map_access.h"

namespace cleave::plan {

/// An operator or built-in function of check/builtins.h, on operands that fit one of its signatures.
Parts apply_builtin(const MapAccess& map, const std::string& name, std::vector<Parts> operands,
                    const check::Span& span);

}  // namespace cleave::plan
