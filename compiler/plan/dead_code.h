/// \file
/// Dead code elimination. It lets the rest of the planner declare whatever it might need.
#pragma once

#include "plan/ir.h"

namespace cleave::ir {

/// Removes the variables and arrays that no statement mentions, and the `for` loops that are then empty. If the
/// value of such a variable calls something with an effect, the call stays.
void remove_dead_code(Function& function);

}  // namespace cleave::ir
