/// \file
/// A mesh as flat arrays of linear elements and numbered nodes. They are valid until a rule changes the mesh.
#pragma once

#include "math/matrix.h"
#include "mesh/cell_list.h"
#include "methods/fem/mesh.h"

namespace cleave::fem {

/// One vector at each node.
using NodeVectors = std::vector<Vec3>;

/// A tetrahedron in which the displacement is linear. If it is cut, material fills only a part of it.
struct Element {
  Dart dart;  // its corner_darts() are the nodes, in this order
  std::array<std::uint32_t, 4> nodes{};
  std::array<Vec3, 4> gradients{};  // 1/m, of the nodes' shape functions
  double volume = 0;                // m^3, of its material
  double effective_volume = 0;      // m^3: the same, but never so small that the equations lose their digits
  Vec3 centre{};                    // of its material
  bool is_cut = false;
};

struct Elements {
  explicit Elements(const Mesh& mesh);

  /// The values of an element's four shape functions at a point.
  Barycentric shape_at(const Element& element, const Vec3& point) const;
  /// Of all the material, in m^3.
  double volume() const;

  std::vector<Element> cells;

  // By node.
  std::vector<Dart> vertices;
  std::vector<Vec3> points;
  std::vector<double> node_volumes;  // m^3: a quarter of the effective volume of each element at the node
};

/// The mesh for a frame. Its points have `stress`, and its cells `fill` and the `cycle` of refinement that made them.
mesh::CellList to_cells(const Mesh& mesh);

}  // namespace cleave::fem
