#pragma once

#include "plan/match.h"

namespace cleave::plan {

/// Emits, for the darts of the right side at one position, the stores that put created darts into old cells.
void adopt_created(const MapAccess& map, const check::Rule& rule, Match& match, const std::vector<ir::Value>& darts);

/// Emits the rest of the upkeep of every table, once the links are rewritten. Whatever the rule alone decides
/// becomes plain stores; only a cell that may split or merge calls for a search.
void update_cells(const MapAccess& map, const check::Rule& rule, Match& match, const DartList& deleted);

}  // namespace cleave::plan
