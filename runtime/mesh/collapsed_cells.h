/// \file
/// Programs that know only bricks write the simpler solids as bricks with repeated points.
#pragma once

#include "mesh/cell_list.h"

namespace cleave::mesh {

/// Most such cells need no help: their collapsed edges and faces vanish when they are sewn. This gives the others the
/// shape that they stand for, the right way out:
/// - a hexahedron, wedge or pyramid with four distinct points, not in one plane, is a tetrahedron;
/// - a wedge or a pyramid whose last point is repeated to fill the list is that wedge or pyramid.
/// Tagged facets, and the polygons of a mesh with collapsed cells, lose their repeated points too, so that they match
/// the cells' faces. Cells keep their numbers.
void simplify_collapsed_cells(CellList& mesh);

}  // namespace cleave::mesh
