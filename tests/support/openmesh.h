/// \file
/// Shapes as OpenMesh meshes, filled directly because its readers round to float.
#pragma once

#include <OpenMesh/Core/Mesh/PolyMesh_ArrayKernelT.hh>
#include <OpenMesh/Core/Mesh/TriMesh_ArrayKernelT.hh>
#include <vector>

#include "support/shapes.h"

namespace cleave::test {

using OpenTriangles = OpenMesh::TriMesh_ArrayKernelT<OpenMesh::DefaultTraitsDouble>;
using OpenPolygons = OpenMesh::PolyMesh_ArrayKernelT<OpenMesh::DefaultTraitsDouble>;

template <class Mesh>
void fill(Mesh& mesh, const Shape& surface) {
  for (const Vec3& point : surface.points) mesh.add_vertex({point[0], point[1], point[2]});
  for (const auto& polygon : surface.cells) {
    std::vector<OpenMesh::VertexHandle> corners;
    corners.reserve(polygon.size());
    for (const std::uint32_t point : polygon) corners.emplace_back(point);
    mesh.add_face(corners);
  }
}

}  // namespace cleave::test
