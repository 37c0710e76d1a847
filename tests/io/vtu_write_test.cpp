#include <memory>

#include "io/house.h"
#include "io/vtk/formats.h"
#include "io/vtk_reading.h"
#include "mesh/build_map.h"

namespace cleave::io {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

class VtuWriting : public VtkReading {
 protected:
  std::string write(const mesh::CellList& mesh, bool binary = false) {
    warnings.clear();
    const Warn warn = [&](const std::string& text) { warnings.push_back(text); };
    write_mesh(mesh::build_map(mesh), folder / "a.vtu", {.warn = warn, .binary = binary});
    return test::read_file(folder / "a.vtu");
  }

  /// Of the file that was written last, as `m`.
  std::string meshio_prints(const std::string& values) const {
    const std::string code = "import meshio; m = meshio.read('a.vtu'); print(" + values + ", end='')";
    return test::output_of({"/usr/bin/python3", "-c", code}, folder.path());
  }

  /// Two triangles, with texture coordinates that are half of x and y.
  static mesh::CellList square() {
    mesh::CellList mesh;
    mesh.points = {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}};
    mesh.add(mesh::Shape::Polygon, {0, 1, 2});
    mesh.add(mesh::Shape::Polygon, {0, 2, 3});
    mesh.corner_data = {{"uv", ValueType::Vec2, {0, 0, 0.5, 0, 0.5, 0.5, 0, 0, 0.5, 0.5, 0, 0.5}}};
    return mesh;
  }

  std::vector<std::string> warnings;
};

TEST_F(VtuWriting, KeepsGroupsAndTheirNames) {
  mesh::CellList mesh = house();
  mesh.cell_data.push_back({"large", ValueType::Int, {1, 2, 3, 5e9}});
  mesh::add_tagged_facet(mesh.facets, std::array<std::uint32_t, 4>{0, 1, 2, 3}, 7);
  mesh::add_tagged_facet(mesh.facets, std::array<std::uint32_t, 3>{1, 9, 2}, 8);
  const mesh::Catalogue names{
      .names = {{"facet_tag", {{7, "floor"}}}, {"tag", {{1, "a: <b> & \"c\""}, {2, "roof"}, {3, "roof"}}}}};
  mesh.catalogue = std::make_shared<mesh::Catalogue>(names);

  for (const bool binary : {false, true}) {
    const std::string file = write(mesh, binary);
    EXPECT_THAT(warnings, IsEmpty());
    EXPECT_THAT(file, HasSubstr(binary ? R"("offsets" format="binary")" : R"("offsets" format="ascii")"));

    const GMap back = read(file);
    EXPECT_THAT(notes, IsEmpty());
    EXPECT_TRUE(isomorphic(back, mesh::build_map(mesh), 0.0));
    EXPECT_EQ(*gmap_internal::catalogue_of(back), names);
  }

  // A facet shows the data of its cell.
  EXPECT_EQ(
      meshio_prints("*sorted((int(f[0]), c.type, int(t[0])) for c, f, t in zip(m.cells, m.cell_data['facet_tag'], "
                    "m.cell_data['tag']) if f[0]), *m.field_data['facet_tag:floor']"),
      "(7, 'quad', 1) (8, 'triangle', 3) 7");
}

TEST_F(VtuWriting, KeepsCornerDataThatHasNoSeam) {
  mesh::CellList mesh = square();
  mesh.corner_data.push_back(
      {"corner_normal", ValueType::Vec3, {0, 0, 1, 0, 1, 0, 0, 0, 1, 0, 0, 1, 0, 0, 1, 1, 0, 0}});
  mesh.cell_data.push_back({"flow", ValueType::Vec2, {1, 2, 3, 1.0 / 3}});
  mesh::add_tagged_facet(mesh.facets, std::array<std::uint32_t, 2>{2, 3}, 5);

  for (const bool binary : {false, true}) {
    const std::string file = write(mesh, binary);
    EXPECT_THAT(warnings, IsEmpty());
    EXPECT_THAT(file, HasSubstr(R"(<PointData Normals="corner_normal" TCoords="uv">)"));
    EXPECT_TRUE(isomorphic(read(file), mesh::build_map(mesh), 0.0));
  }
  EXPECT_EQ(meshio_prints("(2 * m.point_data['uv'] == m.points[:, :2]).all(), *m.cell_data['flow'][1][0] * 3"),
            "True 9.0 1.0");
}

TEST_F(VtuWriting, WarnsOfASeam) {
  mesh::CellList mesh = square();
  mesh.corner_data[0].values[0] = 0.25;
  EXPECT_THAT(write(mesh), Not(HasSubstr("uv")));
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("no room for 'uv', since a point's corners differ")));
}

TEST_F(VtuWriting, JoinsTheComponentsOfNormalsForParaView) {
  mesh::CellList mesh = square();
  mesh.corner_data.clear();
  for (const char* name : {"nx", "ny", "nz", "s", "t"}) {
    mesh.point_data.push_back(
        {name, ValueType::Real, std::vector<double>(4, static_cast<double>(mesh.point_data.size()))});
  }

  const std::string file = write(mesh);
  EXPECT_THAT(file, HasSubstr(R"(<PointData Normals="Normals" TCoords="TCoords">)"));
  EXPECT_EQ(meshio_prints("*m.point_data['Normals'][3], *m.point_data['TCoords'][3]"), "0.0 1.0 2.0 3.0 4.0");
  EXPECT_EQ(read(file).embeddings(), mesh::build_map(mesh).embeddings());
}

TEST_F(VtuWriting, KeepsOnlyTheNamesOfMaterials) {
  mesh::CellList mesh = square();
  mesh.cell_data.push_back({"material_index", ValueType::Int, {2, 1}});
  mesh.catalogue =
      std::make_shared<mesh::Catalogue>(mesh::Catalogue{{{.name = "wood"}, {.name = "ink", .colour = {0, 0, 1}}}});

  const GMap back = read(write(mesh));
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("no room for the materials")));
  EXPECT_THAT(gmap_internal::catalogue_of(back)->materials,
              ElementsAre(mesh::Material{.name = "wood"}, mesh::Material{.name = "ink"}));
}

// Run folders are compared byte for byte.
TEST(VtuFrame, HoldsNothingButCellsAndData) {
  mesh::CellList mesh;
  mesh.points = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}};
  mesh.add(mesh::Shape::Polygon, {0, 1, 2});
  mesh.point_data.push_back({"normal", ValueType::Vec3, {0, 0, 1, 0, 0, 1, 0, 0, 1}});
  const std::string bare = write_vtu_as(mesh, Encoding::Exact);
  EXPECT_THAT(bare, HasSubstr("<PointData>\n"));
  EXPECT_THAT(bare, HasSubstr(R"(<DataArray type="Int64" Name="types" format="binary">CAAAAAUAAAAAAAAA</DataArray>)"));

  mesh::add_tagged_facet(mesh.facets, std::array<std::uint32_t, 2>{0, 1}, 5);
  EXPECT_EQ(write_vtu_as(mesh, Encoding::Exact), bare);
}

}  // namespace
}  // namespace cleave::io
