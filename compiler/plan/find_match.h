/// \file
/// Pattern matching: the code that finds the darts of a rule's left side, or refuses.
///
/// In a sweep (see sweep.h) this code also sets abi::mark_tried on the hooks that need not be tried again, and
/// refuses darts that have abi::mark_rewritten.
#pragma once

#include <optional>
#include <vector>

#include "plan/match.h"

namespace cleave::plan {

/// Emits the code that matches the left side at the given darts, one for each hook, and leaves the function if it
/// does not fit. `mode` is a Mode. Give `fixed` if the shape of the first hook's orbit is already known.
Match find_match(MapAccess& map, const check::Rule& rule, const Value& mode, const std::vector<Value>& hooks,
                 const std::optional<FixedOrbit>& fixed);

/// Keeps a sweep from trying a pattern of cells again with its vertices named in another order. Call it once the
/// guards have passed, since they may hold under one naming and not under another.
void mark_symmetric_hooks(const Match& match, const Value& mode);

}  // namespace cleave::plan
