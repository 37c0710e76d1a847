#pragma once

#include "plan/match.h"

namespace cleave::plan {

/// Emits the upkeep of every table's cell indices, once the links are rewritten. Whatever the rule alone decides
/// becomes plain stores; only a cell that may split or merge calls for a search.
void update_cells(const MapAccess& map, const check::Rule& rule, Match& match, const DartList& deleted);

}  // namespace cleave::plan
