/// \file
/// The function that applies a rule once.
#pragma once

#include "plan/ir.h"
#include "plan/layout.h"

namespace cleave::plan {

/// (context, Mode, hooks..., parameters...), with darts as indices. It returns abi::no_handle if the rule did not
/// apply; otherwise the handle of the dart that the rule returns, or abi::none if there is none or it only probed.
ir::Function rule_function(Layout& layout, int index);

}  // namespace cleave::plan
