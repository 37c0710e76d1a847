/// \file
/// A mesh as flat arrays, good until a rule changes it.
#pragma once

#include "mesh/cell_list.h"
#include "methods/fem/mesh.h"

namespace cleave::fem {

struct Element {
  Dart dart;  // lists the nodes
  std::array<std::uint32_t, 4> nodes{};
  std::array<Vec3, 4> gradients{};  // of the shape functions
  double volume = 0;                // m^3, of its material
  double weight = 0;                // the same, but not so small that the equations lose their digits
  Vec3 centre{};                    // of its material
  bool is_cut = false;
};

struct Elements {
  explicit Elements(const Mesh& mesh);

  /// The shape functions of an element at a point.
  Weights shape_at(const Element& element, const Vec3& point) const;
  double volume() const;

  std::vector<Element> cells;
  std::vector<Dart> vertices;  // one at each node
  std::vector<Vec3> points;
  std::vector<double> node_volumes;  // a quarter of each element's weight
};

/// With `stress` on the points, and `fill` and `cycle` on the cells.
mesh::CellList to_cells(const Mesh& mesh);

}  // namespace cleave::fem
