#pragma once

#include "plan/ir.h"
#include "plan/layout.h"

namespace cleave::plan {

/// (context, words of the result, parameters...), with darts as handles.
ir::Function script_function(Layout& layout, int index);

}  // namespace cleave::plan
