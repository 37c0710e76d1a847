#pragma once

#include "mesh/cell_list.h"

namespace cleave::io {

/// A unit cube with a pyramid on top, a wedge at its side, and an inverted tetrahedron on the pyramid.
inline mesh::CellList house() {
  mesh::CellList mesh;
  mesh.points = {{0, 0, 0}, {1, 0, 0}, {1, 1, 0},     {0, 1, 0}, {0, 0, 1}, {1, 0, 1},
                 {1, 1, 1}, {0, 1, 1}, {0.5, 0.5, 2}, {2, 0, 0}, {2, 0, 1}, {0.5, -1, 1}};
  mesh.add(mesh::Shape::Hexahedron, {0, 1, 2, 3, 4, 5, 6, 7});
  mesh.add(mesh::Shape::Pyramid, {4, 5, 6, 7, 8});
  mesh.add(mesh::Shape::Wedge, {1, 9, 2, 5, 10, 6});
  mesh.add(mesh::Shape::Tetrahedron, {5, 4, 8, 11});
  mesh.cell_data.push_back({"tag", ValueType::Int, {1, 2, 3, 4}});
  mesh::Field& velocity = mesh.point_data.emplace_back(mesh::Field{"velocity", ValueType::Vec3});
  for (const Vec3& point : mesh.points) velocity.values.insert(velocity.values.end(), {point[0] / 3, point[1], 0.1});
  return mesh;
}
inline constexpr double house_volume = 1 + 1.0 / 3 + 0.5 + 1.0 / 6;

}  // namespace cleave::io
