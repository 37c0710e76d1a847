#include <fmt/core.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "io/house.h"
#include "io/mesh_file.h"
#include "mesh/build_map.h"
#include "mesh/export_map.h"
#include "support/environment.h"
#include "support/measures.h"

namespace cleave::io {
namespace {

using testing::ElementsAre;

class Meshio : public testing::Test {
 protected:
  std::string python(const std::string& code) const {
    const test::Outcome outcome =
        test::run_program({"/usr/bin/python3", "-c", "import meshio, numpy as np\n" + code}, folder.path());
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    return outcome.out.substr(outcome.out.find_first_not_of('\n') + static_cast<std::size_t>(outcome.out.empty()));
  }
  std::string shown(const GMap& map, const std::string& name, const std::string& values) const {
    write_mesh(map, folder / name);
    return python(fmt::format("m = meshio.read('{}'); print({}, end='')", name, values));
  }

  test::TempDir folder;
};

TEST_F(Meshio, ReadsSolidsWithTheirData) {
  const GMap map = mesh::build_map(house());
  const auto cells = [](const std::string& tag) {
    return "*sorted((int(t[0]), c.type) for c, t in zip(m.cells, m.cell_data['" + tag + "']))";
  };
  const std::string velocity = ", (m.point_data['velocity'][:, 0] == m.points[:, 0] / 3).all()";
  const std::string expected = "(1, 'hexahedron') (2, 'pyramid') (3, 'wedge') (4, 'tetra')";
  EXPECT_EQ(shown(map, "a.vtu", cells("tag") + velocity), expected + " True");
  EXPECT_EQ(shown(map, "a.msh", cells("gmsh:physical") + velocity), expected + " True");
  EXPECT_EQ(shown(map, "a.mesh", cells("medit:ref")), expected);

  mesh::CellList lens;  // two pyramids as one cell
  lens.points = {{1, 0, 0}, {0, 1, 0}, {-1, -1, 0}, {0, 0, 1}, {0, 0, -1}};
  lens.add(mesh::Shape::Polyhedron, {3, 0, 1, 3, 3, 1, 2, 3, 3, 2, 0, 3, 3, 1, 0, 4, 3, 2, 1, 4, 3, 0, 2, 4});
  EXPECT_EQ(shown(mesh::build_map(lens), "b.vtu", "m.cells[0].type, len(m.cells[0].data[0])"), "polyhedron5 6");
  EXPECT_TRUE(isomorphic(read_mesh(folder / "b.vtu"), mesh::build_map(lens), 0.0));
}

// meshio reads only triangles from OFF, and face data from PLY only where all faces have one arity.
TEST_F(Meshio, ReadsSurfacesThatFaceOutwards) {
  const GMap inverted = mesh::build_map(mesh::select(house(), std::vector<std::uint32_t>{3}));
  const std::string volume = "round(sum(np.linalg.det(m.points[t]) for c in m.cells for t in c.data), 12)";
  for (const char* name : {"a.obj", "a.off", "a.ply", "a.stl"})
    EXPECT_EQ(shown(inverted, name, "len(m.points), " + volume), "4 1.0") << name;
  EXPECT_EQ(shown(inverted, "b.ply", "*m.cell_data['tag'][0]"), "4 4 4 4");
  GMap mixed = mesh::build_map(house());
  mixed.remove_embedding("tag");
  for (const char* name : {"a.obj", "a.ply"})
    EXPECT_EQ(shown(mixed, name, "len(m.points), sum(len(c) for c in m.cells)"), "12 14");
}

TEST_F(Meshio, SeesAFieldsNameAsPlainText) {
  mesh::CellList mesh = mesh::select(house(), std::vector<std::uint32_t>{3});
  mesh.point_data = {{"a\"/><b & 'c'\n$End\xE9", ValueType::Real, {1, 2, 3, 4}}};
  for (const char* name : {"a.vtu", "a.msh", "a.ply"}) {
    EXPECT_EQ(shown(mesh::build_map(mesh), name, "*[sum(v) for k, v in m.point_data.items() if k.startswith('a')]"),
              "10.0")
        << name;
  }
}

TEST_F(Meshio, WritesWhatIsRead) {
  python(R"(
p = np.array([[0, 0, 0], [1, 0, 0], [0, 2, 0], [0, 0, 3], [0, 0, -0.1]])
m = meshio.Mesh(p, [('tetra', np.array([[0, 1, 2, 3], [0, 2, 1, 4]]))], {'v': p / 7}, {'heat': [np.array([0.5, 1 / 3])]})
s = meshio.Mesh(p[:4], [('triangle', np.array([[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]], dtype='i4'))])
for b in (False, True):
    for version in ('2.2', '4.1'): meshio.gmsh.write(f'solid {b} {version}.msh', m, version, binary=b)
    for version in ('4.2', '5.1'): meshio.vtk.write(f'solid {b} {version}.vtk', m, fmt_version=version, binary=b)
    meshio.vtu.write(f'solid {b}.vtu', m, binary=b, compression=None)
    meshio.stl.write(f'skin {b}.stl', s, binary=b)
    meshio.ply.write(f'skin {b}.ply', s, binary=b)
meshio.vtu.write('solid zlib.vtu', m, header_type='UInt64')
m.write('bare.mesh'); meshio.Mesh(p, m.cells).write('bare.node'); s.write('skin.off'); s.write('skin.obj')
print('done'))");
  int compared = 0;
  for (const auto& entry : std::filesystem::directory_iterator(folder.path())) {
    const std::string name = entry.path().filename();
    SCOPED_TRACE(name);
    // A name that says nothing, or the wrong thing, must not matter.
    const test::TempDir other;
    const bool is_pair = name.ends_with(".node") || name.ends_with(".ele");
    const GMap map =
        read_mesh(is_pair ? entry.path().string() : other.write("mod\xC3\xA8le 1.OBJ", test::read_file(entry.path())),
                  {.strict = true});
    const mesh::CellList mesh = mesh::export_map(map);
    ++compared;
    if (name.starts_with("skin")) {
      EXPECT_NEAR(test::enclosed_volume(mesh), 1, 1e-15);
      continue;
    }
    EXPECT_THAT(test::counts(map), ElementsAre(5, 9, 7, 2, 1, 6));
    EXPECT_NEAR(mesh::measure(mesh), 1 + 0.1 / 3, 1e-15);
    if (name.starts_with("bare")) continue;
    EXPECT_NEAR(map.column<double>("heat")[{24}], 1.0 / 3, 1e-11);
    for (const Dart dart : map.cells(Orbit::vertex(3)))
      EXPECT_NEAR(map.column<Vec3>("v")[dart][1], map.column<Vec3>("position")[dart][1] / 7, 1e-11);
  }
  EXPECT_EQ(compared, 20);
}

}  // namespace
}  // namespace cleave::io
