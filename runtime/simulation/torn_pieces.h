/// \file
/// The connected pieces of a body that tears, from its map. Each function lists them in the same order.
/// `skin` is a solid's first boundary at rest, and null for a sheet.
#pragma once

#include "cleave/simulation.h"
#include "mesh/cell_list.h"
#include "mesh/triangle_tree.h"

namespace cleave::simulation {

mesh::CellList cells_at_rest(const GMap& map);
mesh::CellList skin_at_rest(const GMap& map);

struct RestingPiece {
  mesh::CellList surface;  // polygons at rest; a solid's have `crack`
  double mass = 0;         // kg
  double measure = 0;      // m^2 or m^3
};
std::vector<RestingPiece> pieces_at_rest(const GMap& map, const mesh::TriangleTree* skin);

struct MovingPiece {
  Surface surface;          // at rest
  std::vector<Vec3> shape;  // where its points are now
  std::size_t polygons = 0;
};
std::vector<MovingPiece> moving_pieces(const GMap& map, const mesh::TriangleTree* skin);

/// With all but their body.
std::vector<Fragment> torn_fragments(const GMap& map, const mesh::TriangleTree* skin);

}  // namespace cleave::simulation
