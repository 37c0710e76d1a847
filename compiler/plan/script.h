/// \file
/// A script's statements to IR.
#pragma once

#include "plan/ir.h"
#include "plan/layout.h"

namespace cleave::plan {

/// (context, result, parameters...), with darts as handles. It stores what the script returns as words at `result`.
ir::Function script_function(Layout& layout, int index);

}  // namespace cleave::plan
