/// \file
/// The function that applies a rule all over a map.
///
/// A sweep tries the rule at the lowest dart of each orbit of the hook's type. It applies it at each match that passed
/// its guards at the start and still does, unless an earlier application has rewritten one of its darts. Two marks
/// keep track of that, abi::mark_tried and abi::mark_rewritten, and the rule's own function sets both.
#pragma once

#include "plan/ir.h"
#include "plan/layout.h"

namespace cleave::plan {

/// (context, parameters...), with darts as handles. It returns the number of applications. For a rule of at most one
/// hook that is no interaction.
ir::Function sweep_function(Layout& layout, int index);

}  // namespace cleave::plan
