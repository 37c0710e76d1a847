#include "io/formats.h"
#include "io/polygon_files.h"

namespace cleave::io::polygons {
namespace {

using Ply = PolygonFiles;

/// The unit square's points, in the order of a strip. `elements` and `rows` follow the vertices.
std::string square_ply(const std::string& comments, const std::string& elements, const std::string& rows) {
  return "ply\nformat ascii 1.0\n" + comments +
         "element vertex 4\nproperty float x\nproperty float y\nproperty float z\n" + elements +
         "end_header\n0 0 0\n1 0 0\n0 1 0\n1 1 0\n" + rows;
}

TEST_F(Ply, StripsAreWoundAlike) {
  for (const char* strip : {"5 0 1 2 3 -1", "4 0 1 2 3", "7 0 1 2 -1 2 1 3", "8 0 1 2 2 1 1 2 3"}) {
    const mesh::CellList mesh =
        read("a.ply", square_ply("", "element tristrips 1\nproperty list int int vertex_indices\n", strip));
    EXPECT_THAT(mesh.all_corners, ElementsAre(0, 1, 2, 2, 1, 3)) << strip;
    EXPECT_EQ(mesh::measure(mesh), 1);
    EXPECT_THAT(warnings, IsEmpty());
  }
}

TEST_F(Ply, OtherSpellings) {
  const mesh::CellList mesh =
      read("a.ply",
           "PLY\nformat ascii 1.0\nelement Vertices 3\nproperty float X\nproperty float Y\nproperty "
           "int64 id\nelement polygon 1\nproperty list uint8 uint64 indices\nend_header\n"
           "0 0 7\n1 0 8\n0 1 9\n3 0 1 2\n");
  EXPECT_EQ(mesh::measure(mesh), 0.5);
  EXPECT_THAT(field_names(mesh), ElementsAre("id:int"));
}

TEST_F(Ply, WhatIsUnreadGetsANote) {
  read("a.ply",
       square_ply("comment cleave field uv vec2 corner vertex 1 s t\n",
                  "element face 1\nproperty list uchar int vertex_indices\nproperty list uchar float weights\n"
                  "property list uchar float texcoord\nelement edge 2\nproperty int vertex1\nproperty int vertex2\n"
                  "element material 0\n",
                  "4 0 1 3 2 1 0.5 2 0 0\n0 1\n1 2\n"));
  EXPECT_THAT(warnings,
              UnorderedElementsAre(HasSubstr("'edge' elements, left out: 2"), HasSubstr("'weights'"),
                                   HasSubstr("do not fit their face"), HasSubstr("comments that do not fit")));
}

TEST_F(Ply, TexturesAsMeshLabWritesThem) {
  folder.write("a b.png", fake_png("first"));
  folder.write("c.png", fake_png("second"));
  const mesh::CellList mesh = read(
      "a.ply", square_ply("comment TextureFile  a b.png \ncomment TextureFile c.png\n",
                          "element face 2\nproperty list uchar int vertex_indices\nproperty list uchar float texcoord\n"
                          "property int texnumber\n",
                          "3 0 1 2 0 1\n3 2 1 3 6 0 1 1 0 0.5 0.5 0\n"));
  EXPECT_THAT(warnings, IsEmpty());
  EXPECT_THAT(values(mesh.corner_data, "uv"), ElementsAre(0, 0, 0, 0, 0, 0, 0, 1, 1, 0, 0.5, 0.5));
  EXPECT_THAT(values(mesh.cell_data, "texnumber"), ElementsAre(1, 0));
  EXPECT_THAT(values(mesh.cell_data, "material_index"), ElementsAre(2, 1));
  EXPECT_EQ(mesh.catalogue->images[mesh.catalogue->materials[1].textures[0].image].bytes, fake_png("second"));
  EXPECT_THAT(values(through(mesh, "out/b.ply").cell_data, "texnumber"), ElementsAre(1, 0));
}

TEST_F(Ply, PropertiesKeepTheirNamesAndTheirText) {
  const std::string text =
      "ply\nformat ascii 1.0\nelement vertex 3\nproperty double x\nproperty double y\nproperty double z\n"
      "property double s\nproperty double t\nproperty double nx\nproperty double ny\nproperty double nz\n"
      "property uchar red\nproperty uchar green\nproperty uchar blue\nproperty double p_x\nproperty double p_y\n"
      "element face 1\nproperty list uchar int vertex_indices\nproperty int tag\nend_header\n"
      "0 0 0 0 0 0 0 1 200 0 0 1 2\n1 0 0 1 0 0 0 1 0 200 0 1e-30 4\n0 1 0 0 1 0 0 1 0 0 200 5 6\n3 0 1 2 "
      "-2000000000\n";
  const mesh::CellList mesh = read("a.ply", text);
  EXPECT_THAT(field_names(mesh), ElementsAre("s:real", "t:real", "nx:real", "ny:real", "nz:real", "red:int",
                                             "green:int", "blue:int", "p_x:real", "p_y:real", "tag:int"));
  EXPECT_EQ(write(mesh, "b.ply"), text);
  EXPECT_EQ(write_ply(mesh), text);
  expect_same(through(mesh, "b.ply", true), mesh);
}

TEST_F(Ply, ColoursGoOutAsBytes) {
  mesh::CellList mesh = read("a.obj", "v 0 0 0 1 0 0\nv 1 0 0 0 1 0\nv 0 1 0 0 0 1\nf 1 2 3\n");
  EXPECT_THAT(write(mesh, "b.ply"),
              AllOf(HasSubstr("z\nproperty uchar red\nproperty uchar green\nproperty uchar blue\nelem"),
                    HasSubstr("\n0 0 0 255 0 0\n1 0 0 0 255 0\n0 1 0 0 0 255\n")));
  expect_same(through(mesh, "b.ply"), mesh);

  mesh.point_data[0].values[1] = -0.5;
  write(mesh, "b.ply");
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("clamped: 1")));
}

TEST_F(Ply, ColoursThatWereWrittenAsVectorsStillLoad) {
  const mesh::CellList mesh =
      read("a.ply",
           "ply\nformat ascii 1.0\nelement vertex 3\nproperty double x\nproperty double y\nproperty "
           "double z\nproperty double colour_x\nproperty double colour_y\nproperty double colour_z\n"
           "element face 1\nproperty list uchar int vertex_indices\nend_header\n"
           "0 0 0 0.3 0 0\n1 0 0 0 1 0\n0 1 0 0 0 1\n3 0 1 2\n");
  EXPECT_THAT(values(mesh.point_data, "colour"), ElementsAre(0.3, 0, 0, 0, 1, 0, 0, 0, 1));
}

TEST_F(Ply, FacesKeepTheirColoursBesideThoseOfVertices) {
  mesh::CellList mesh = read("a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
  for (const std::string channel : {"red", "green", "blue"}) {
    mesh.point_data.push_back({channel, ValueType::Int, {1, 2, 3}});
    mesh.cell_data.push_back({channel + "_2", ValueType::Int, {200}});
  }
  EXPECT_THAT(write(mesh, "b.ply"), HasSubstr("vertex_indices\nproperty uchar red\n"));
  expect_same(through(mesh, "b.ply"), mesh);
}

TEST_F(Ply, AllOfAnObjComesBackInBothForms) {
  mesh::CellList mesh = read_painted();
  mesh.point_data.push_back({"flow", ValueType::Vec2, {1, 2, 3, 4, 5, 6, 7, 8}});
  mesh.cell_data.push_back({"drift", ValueType::Vec2, {0.1, 0.2, 0.3, 0.4}});
  mesh.corner_data.push_back({"uv_2", ValueType::Vec2, {0, 0, 1, 0, 1, 1, 0, 0, 1, 1, 0, 1}});
  mesh.corner_data.push_back(
      {"corner_colour", ValueType::Vec3, {1, 0, 0, 1, 0, 0, 1, 0, 0, 0, 1, 0, 0, 1, 0, 0, 1, 0}});

  // A name in a comment must not pass for a part of the header.
  mesh::Catalogue catalogue = *mesh.catalogue;
  catalogue.names["object_index"][1] = "format ascii end_header";
  mesh.catalogue = std::make_shared<mesh::Catalogue>(catalogue);

  for (const bool binary : {false, true}) expect_same(through(mesh, "out/b.ply", binary), mesh);
  EXPECT_THAT(
      test::read_file(folder / "out/b.ply"),
      AllOf(HasSubstr("binary_little_endian"), HasSubstr("TextureFile wood.png\ncomment TextureFile frost.png\n"),
            HasSubstr("float texcoord\nproperty int texnumber\n")));
}

TEST_F(Ply, NormalsWithACreaseAreWarnedOf) {
  write(read("a.obj", square_vertices + "vn 0 0 1\nvn 0 1 0\nf 1//1 2//1 3//1\nf 1//2 3//2 4//2\n"), "b.ply");
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("no room for 'corner_normal'")));
}

TEST_F(Ply, ListsLongerThanAByteCounts) {
  for (const std::uint32_t corners : {127, 128, 256}) {
    mesh::CellList mesh;
    std::vector<std::uint32_t> ring;
    mesh::Field uv{"uv", ValueType::Vec2};
    for (std::uint32_t k = 0; k < corners; ++k) {
      mesh.points.push_back({1.0 * k, 1.0 * k * k, 0});
      uv.values.insert(uv.values.end(), {1.0 * k, 0.5});
      ring.push_back(k);
    }
    mesh.points.push_back({1, -1, 0});
    mesh.add(mesh::Shape::Polygon, ring);
    mesh.add(mesh::Shape::Polygon, {1, 0, corners});
    uv.values.resize(2 * mesh.all_corners.size());
    mesh.corner_data = {uv};
    expect_same(through(mesh, "a.ply", true), mesh);
  }
}

}  // namespace
}  // namespace cleave::io::polygons
