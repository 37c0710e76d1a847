#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "support/openmesh.h"
// The subdividers need the mesh types first.
#include <OpenMesh/Tools/Subdivider/Uniform/CatmullClarkT.hh>
#include <OpenMesh/Tools/Subdivider/Uniform/LoopT.hh>
#include <algorithm>

#include "cleave/jit.h"
#include "io/mesh_file.h"
#include "mesh/export_map.h"
#include "support/environment.h"

namespace cleave::test {
namespace {

GMap subdivided(const Shape& shape, const char* script, std::int64_t levels) {
  GMap map = to_map(shape);
  const CompiledModule module = cleave::compile("surface", shape_of(map));
  Rules(module, map).run(module.find(script), {levels});
  return map;
}

/// The meshes must be the same, face for face, with positions within 1e-9.
template <class Mesh, class Subdivider>
void expect_as_openmesh(const Shape& shape, const char* script, int levels) {
  Mesh mesh;
  fill(mesh, shape);
  Subdivider()(mesh, levels);
  Shape expected;
  for (const auto vertex : mesh.vertices())
    expected.points.push_back({mesh.point(vertex)[0], mesh.point(vertex)[1], mesh.point(vertex)[2]});
  for (const auto face : mesh.faces()) {
    std::vector<std::uint32_t>& corners = expected.cells.emplace_back();
    for (const auto vertex : face.vertices()) corners.push_back(vertex.idx());
  }
  EXPECT_TRUE(isomorphic(subdivided(shape, script, levels), to_map(expected), 1e-9));
}

void expect_loop(const Shape& shape, int levels) {
  expect_as_openmesh<OpenTriangles, OpenMesh::Subdivider::Uniform::LoopT<OpenTriangles, double>>(shape, "loop", levels);
}
void expect_catmull_clark(const Shape& shape, int levels) {
  expect_as_openmesh<OpenPolygons, OpenMesh::Subdivider::Uniform::CatmullClarkT<OpenPolygons, double>>(
      shape, "catmull_clark", levels);
}

Shape read_shape(const std::filesystem::path& path) {
  const mesh::CellList mesh = mesh::export_map(read_mesh(path));
  Shape shape{2, mesh.points, {}};
  for (std::size_t cell = 0; cell < mesh.size(); ++cell)
    shape.cells.emplace_back(mesh.corners(cell).begin(), mesh.corners(cell).end());
  return shape;
}

TEST(Subdivision, AgreesWithOpenMesh) {
  for (const Shape& shape : {octahedron(), quad_torus(5), prism_surface(7)}) {
    expect_loop(jittered(triangulated(shape), 0.1), 2);
    expect_catmull_clark(jittered(shape, 0.1), 2);
  }
}

TEST(Subdivision, AgreesWithOpenMeshOnPublicMeshes) {
  const auto meshes = shared_file("meshes");
  if (!meshes) GTEST_SKIP() << "no shared meshes";
  for (const char* name : {"bunny.off", "bottle_little_endian.ply"}) expect_loop(read_shape(*meshes / name), 1);
  for (const char* name : {"fandisk_quads.off", "shark_polygons.ply", "platonic_big_endian.ply"})
    expect_catmull_clark(read_shape(*meshes / name), 1);
}

TEST(Subdivision, ABorderIsACubicBSpline) {
  const Shape triangle{2, {{0, 0, 0}, {8, 0, 0}, {0, 8, 0}}, {{0, 1, 2}}};
  for (const char* script : {"loop", "catmull_clark"}) {
    EXPECT_THAT(mesh::export_map(subdivided(triangle, script, 1)).points,
                testing::IsSupersetOf(
                    {Vec3{1, 1, 0}, Vec3{6, 1, 0}, Vec3{1, 6, 0}, Vec3{4, 0, 0}, Vec3{4, 4, 0}, Vec3{0, 4, 0}}));
  }
}

TEST(Subdivision, LoopNamesWhatIsWrong) {
  EXPECT_THAT([] { subdivided(quad_grid(2), "loop", 1); },
              testing::ThrowsMessage<InputError>(testing::HasSubstr("loop needs triangles")));
  EXPECT_THAT([] { subdivided(tetrahedron_block(1), "loop", 1); },
              testing::ThrowsMessage<InputError>(testing::HasSubstr("is a solid")));
}

}  // namespace
}  // namespace cleave::test
