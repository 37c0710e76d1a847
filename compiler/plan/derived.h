/// \file
/// Keeping derived embeddings up to date. Each has a function that evaluates its formula on a list of cells; the
/// rest of this file emits the code that lists the cells and calls it.
#pragma once

#include "plan/match.h"

namespace cleave::plan {

/// (context, count): evaluates and stores the formula at the first `count` darts of the buffer DartsToDerive.
ir::Function derive_function(Layout& layout, int embedding);

/// Emits the recomputation of every derived value of the map.
void derive_everywhere(const MapAccess& map);

/// Emits the recomputation of those that an application may have changed. Its settings must be stored by then.
void derive_around_match(Match& match);

}  // namespace cleave::plan
