/// \file
/// Cells of created darts alone, and where their values come from.
#pragma once

#include "plan/settings.h"
#include "plan/table_change.h"

namespace cleave::plan {

/// Emits a new cell for each piece of a region. Unless the rule sets all of its values, the cell is first filled from
/// old cells: a vertex in cell notation by interpolation, and any other cell from those of check::ancestors.
void make_new_cells(const TableChange& change, const check::Fate& region, const VertexPoints& points);

}  // namespace cleave::plan
