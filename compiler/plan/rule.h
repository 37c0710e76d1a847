#pragma once

#include "plan/ir.h"
#include "plan/layout.h"

namespace cleave::plan {

/// (context, Mode, hooks..., parameters...) -> the returned handle, abi::none, or abi::no_handle if it did not apply.
ir::Function rule_function(Layout& layout, int index);

/// (context, parameters...) -> the number of applications. For rules of at most one hook.
ir::Function sweep_function(Layout& layout, int index);

}  // namespace cleave::plan
