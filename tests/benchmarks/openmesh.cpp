#include "support/openmesh.h"

#include <OpenMesh/Tools/Subdivider/Uniform/LoopT.hh>
#include <memory>

#include "benchmarks/trial.h"

namespace cleave::test {
namespace {

Trial on_all_faces(const Shape& triangles, void (*operation)(OpenTriangles&)) {
  const auto mesh = std::make_shared<OpenTriangles>();
  fill(*mesh, triangles);
  const auto run = [=] {
    const std::size_t faces = mesh->n_faces();
    operation(*mesh);
    return faces;
  };
  return {run, [=] { return mesh->n_vertices(); }};
}

}  // namespace

Trial openmesh_barycentres(const Shape& triangles) {
  return on_all_faces(triangles, [](OpenTriangles& mesh) {
    const int faces = mesh.n_faces();
    for (int k = 0; k < faces; ++k) {
      const OpenMesh::FaceHandle face(k);
      mesh.split(face, mesh.calc_face_centroid(face));
    }
  });
}

Trial openmesh_loop(const Shape& triangles) {
  return on_all_faces(
      triangles, [](OpenTriangles& mesh) { OpenMesh::Subdivider::Uniform::LoopT<OpenTriangles, double>()(mesh, 1); });
}

}  // namespace cleave::test
