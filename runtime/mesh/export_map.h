#pragma once

#include <string>

#include "mesh/cell_list.h"

namespace cleave::mesh {

struct ExportOptions {
  bool surface = false;               // a solid gives its boundary faces, each with its volume's data
  std::string position = "position";  // the embedding that gives the points
  Warn warn;
  bool in_file_order = false;  // points come as the mesh's file listed them, and not as the cells first use them
};

/// The map's cells, consistently wound and with solids not inside out, with the data on its vertices and cells,
/// and if all cells are polygons that on their corners. A volume that is not closed gives its faces. Throws InputError
/// if the map has no positions.
/// A facet is in `facets` once for each of its groups: in a row, and the first group first.
CellList export_map(const GMap& map, const ExportOptions& options = {});

}  // namespace cleave::mesh
