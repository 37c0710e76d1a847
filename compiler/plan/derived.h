/// \file
/// Keeping derived embeddings up to date.
#pragma once

#include "plan/match.h"

namespace cleave::plan {

/// Evaluates the formula at the first `count` darts of the buffer ToDerive.
ir::Function derive_function(Layout& layout, int embedding);

/// Emits the recomputation of every derived value of the map.
void derive_everywhere(const MapAccess& map);

/// Emits the recomputation of those that an application may have changed.
void derive_after(const MapAccess& map, const check::Rule& rule, Match& match);

}  // namespace cleave::plan
