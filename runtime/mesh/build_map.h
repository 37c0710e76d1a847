#pragma once

#include "mesh/cell_list.h"

namespace cleave::mesh {

/// Sews the cells of the highest dimension along the facets that exactly two of them share. The map has `position` and
/// the point data on its vertices, and the cell data on its cells. Darts come cell by cell in the list's order, and an
/// even dart lies at the start of its edge as the cell is wound. CornerList must be valid indices.
/// The groups of a cell of the next lower dimension go to the facet that it lies on, after those in `mesh.facets`.
/// `warn` gets the defects, and with it `note` gets what else is left out. Both count cells and points from 1, in the
/// list's order.
GMap build_map(const CellList& mesh, const Warn& warn = {}, const Warn& note = {});

}  // namespace cleave::mesh
