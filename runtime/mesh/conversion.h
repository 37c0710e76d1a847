/// \file
/// Between lists of cells and lists of triangles.
#pragma once

#include "mesh/cell_list.h"
#include "mesh/triangle_tree.h"

namespace cleave::mesh {

/// The labels become a field of ints, if it is given a name.
CellList to_cells(const Surface& surface, const std::string& labels = "");

/// The polygons, cut into triangles. Their labels come from this field of ints, if there is one.
Surface to_surface(const CellList& mesh, std::string_view labels = "");

/// Finds the cell that holds a point, or else the nearest.
class CellFinder {
 public:
  explicit CellFinder(const CellList& mesh);
  std::size_t operator()(const Vec3& point) const { return faces_.surface().labels[faces_.nearest(point)->triangle]; }

 private:
  TriangleTree faces_;
};

/// Adds the cells of another list. Fields that only one of the two has are filled with zeros.
void append(CellList& mesh, const CellList& more);

}  // namespace cleave::mesh
