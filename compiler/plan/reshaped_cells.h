/// \file
/// Cells that a rewrite may split or merge.
#pragma once

#include "plan/table_change.h"

namespace cleave::plan {

/// Emits the code that gives the darts of the reshaped regions their cells, and those cells their values. It runs
/// once the links are rewritten. Emits nothing if no region is reshaped.
void update_reshaped_cells(const TableChange& change);

}  // namespace cleave::plan
