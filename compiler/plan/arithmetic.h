/// \file
/// The language's operators and built-in functions, as IR.
#pragma once

#include <string>
#include <vector>

#include "plan/map_access.h"

namespace cleave::plan {

/// Lowers an operator or a function of check/builtins.h, on operands that fit one of its signatures. It may emit
/// variables for the operands, and checks that stop the run with a message at `span`.
Parts lower_builtin(const MapAccess& map, const std::string& name, std::vector<Parts> operands,
                    const check::Span& span);

}  // namespace cleave::plan
