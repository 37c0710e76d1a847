/// \file
/// The change of topology: the code that turns a match of a rule's left side into its right side.
#pragma once

#include "plan/match.h"
#include "plan/settings.h"

namespace cleave::plan {

/// Emits the creation of darts, the new links, the upkeep of every table of cells, and the deletion of darts. After
/// this the match holds the right side's darts, and the map's addresses have been pinned anew. New vertices that
/// have one of `points` interpolate their other values there.
void rewrite_match(Match& match, const VertexPoints& points);

/// Emits the code that hands each cell that the rule has made or changed to the work lists that are watching.
void announce_changed_cells(Match& match);

}  // namespace cleave::plan
