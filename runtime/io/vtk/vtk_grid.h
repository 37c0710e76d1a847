/// \file
/// VTK's structured data: a box of indices (i, j, k), in which i runs fastest, with a point for each.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "io/scanner.h"
#include "mesh/cell_list.h"

namespace cleave::io {

using GridIndex = std::array<std::int64_t, 3>;

struct GridExtent {
  GridIndex first{0, 0, 0};
  GridIndex last{-1, -1, -1};

  /// From six numbers: the first and the last index along each axis.
  static GridExtent read(Scanner& in);
  /// From three: the number of points along each.
  static GridExtent read_dimensions(Scanner& in);

  std::int64_t points_along(std::size_t axis) const { return last[axis] - first[axis] + 1; }
  bool empty() const { return points_along(0) < 1 || points_along(1) < 1 || points_along(2) < 1; }
  /// The number of axes with more than one point.
  int dimension() const;
  /// Only for an extent that a GridBudget has allowed.
  std::size_t point_count() const { return points_along(0) * points_along(1) * points_along(2); }
  GridIndex index_of(std::size_t point) const;
};

/// A few bytes can describe a grid of any size, so the cells of all grids in a file are bounded by the file's size.
class GridBudget {
 public:
  explicit GridBudget(std::size_t file_size);
  /// Fails for a grid that is too large, or that has no faces.
  void spend(const Scanner& place, const GridExtent& extent);

 private:
  double hexahedra_;
};

/// The point of an index is origin + direction (spacing * index), where * multiplies axis by axis.
struct GridLattice {
  std::array<double, 3> origin{0, 0, 0};
  std::array<double, 3> spacing{1, 1, 1};
  std::array<double, 9> direction{1, 0, 0, 0, 1, 0, 0, 0, 1};  // row by row
};

/// These two give three coordinates for each point.
std::vector<double> lattice_coordinates(const GridExtent& extent, const GridLattice& lattice);
/// An axis with one point may lack its coordinate, which is then 0.
std::vector<double> rectilinear_coordinates(const Scanner& place, const GridExtent& extent,
                                            std::array<std::vector<double>, 3> axes);

/// Hexahedra, or the quads of a flat grid, in VTK's order.
void add_grid_cells(const GridExtent& extent, mesh::CellList& mesh);

/// Mirrors the numbering of a grid's hexahedra if most are inverted, as they are where i, j and k are left-handed.
void turn_grid_outwards(mesh::CellList& mesh);

}  // namespace cleave::io
