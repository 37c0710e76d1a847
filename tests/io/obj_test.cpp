#include <fmt/core.h>

#include <random>

#include "io/polygon_files.h"

namespace cleave::io::polygons {
namespace {

using Obj = PolygonFiles;

std::vector<std::string> lines_with(const std::string& text, const std::string& start) {
  std::vector<std::string> found;
  std::istringstream lines(text);
  for (std::string line; std::getline(lines, line);) {
    if (line.starts_with(start)) found.push_back(line);
  }
  return found;
}

TEST_F(Obj, APlainMeshGetsNothingMore) {
  const std::string cube =
      "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nv 0 0 1\nv 1 0 1\nv 1 1 1\nv 0 1 1\n"
      "f 1 4 3 2\nf 5 6 7 8\nf 1 2 6 5\nf 2 3 7 6\nf 3 4 8 7\nf 4 1 5 8\n";
  const mesh::CellList mesh = read("a.obj", "s off\ng\nvt 0 0\n" + cube + "o unused\n");
  EXPECT_THAT(field_names(mesh), IsEmpty());
  EXPECT_EQ(mesh.catalogue, nullptr);
  EXPECT_EQ(write(mesh, "b.obj"), cube);
}

TEST_F(Obj, ATextureAndAMaterialWithoutALibrarySurviveTheNativeFormat) {
  const std::string textured = square_vertices + "vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nusemtl paint\nf 1/1 2/2 3/3 4/4\n";
  const mesh::CellList mesh = read("a.obj", textured);
  EXPECT_THAT(warnings, IsEmpty());
  EXPECT_EQ(write(through(mesh, "a.gmap"), "b.obj"), "mtllib b.mtl\n" + textured);
  EXPECT_THAT(test::read_file(folder / "b.mtl"), HasSubstr("newmtl paint\n"));
}

TEST_F(Obj, CornersTakeEveryFormOfIndex) {
  const mesh::CellList mesh = read("a.obj", square_vertices +
                                                "vt 0.25\nvt 0.5 \\\n0.75 0\nvn 0 0 1\nf 1/-2 2/-1/-1 3//2\\\n\n"
                                                "vt 1 1\nvn 0 1 0\nf 1/-1/ 3/ 4\n");
  EXPECT_THAT(values(mesh.corner_data, "uv"), ElementsAre(0.25, 0, 0.5, 0.75, 0, 0, 1, 1, 0, 0, 0, 0));
  EXPECT_THAT(values(mesh.corner_data, "corner_normal"),
              ElementsAre(0, 0, 0, 0, 0, 1, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0));
  EXPECT_THAT(warnings, IsEmpty());
  expect_same(through(mesh, "b.obj"), mesh);
}

TEST_F(Obj, WhatIsDamagedOrUnreadGetsOneNoteOfItsKind) {
  const mesh::CellList mesh = read("a.obj", square_vertices +
                                                "vt 0.5 0.5 1\nvt nan 0\nvn -1.#IND 0 0\ncstype bspline\ndeg 3\nlod 4\n"
                                                "f 1/1/7 2/0/1 3/-9/x 4/2\n");
  EXPECT_THAT(values(mesh.corner_data, "uv"), ElementsAre(0.5, 0.5, 0, 0, 0, 0, 0, 0));
  EXPECT_THAT(warnings, UnorderedElementsAre(HasSubstr("third texture coordinates"), HasSubstr("such as vt 2"),
                                             HasSubstr("such as vn 1"), HasSubstr("surfaces, left out: 2"),
                                             HasSubstr("'lod'"), HasSubstr("coordinates are not in the file: 2"),
                                             HasSubstr("normal is not in the file: 2")));
}

TEST_F(Obj, AFaceOfTwoVerticesIsALooseEdge) {
  const std::string path = folder.write("a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 2 3\nf 1 4\nf 2\nf\n");
  const mesh::CellList mesh = mesh::export_map(read_mesh(path, {collect()}));
  EXPECT_EQ(mesh.size(), 1);
  EXPECT_EQ(mesh::measure(mesh), 0.5);
  EXPECT_THAT(warnings, Contains(HasSubstr("lower-dimensional")));
}

TEST_F(Obj, ColoursOfVertices) {
  const std::string coloured = "v 0 0 0 1 0 0\nv 1 0 0 0 1 0\nv 0 1 0 0 0 1\nf 1 2 3\n";
  EXPECT_EQ(write(read("a.obj", coloured), "b.obj"), coloured);
  EXPECT_THAT(warnings, IsEmpty());

  const mesh::CellList partial = read("a.obj", "v 0 0 0\nv 1 0 0 0 1 0 0.5\nv 0 1 0 1\nf 1 2 3\n");
  EXPECT_THAT(values(partial.point_data, "colour"), ElementsAre(1, 1, 1, 0, 1, 0, 1, 1, 1));
  EXPECT_THAT(values(partial.point_data, "alpha"), ElementsAre(1, 0.5, 1));
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("made white: 2")));
  write(partial, "b.obj");
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("alpha")));

  const mesh::CellList painted =
      read("a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\n#MRGB ffff0000ff00ff00\n#MRGB ff000033\nf 1 2 3\n");
  EXPECT_THAT(values(painted.point_data, "colour"), ElementsAre(1, 0, 0, 0, 1, 0, 0, 0, 0.2));
}

TEST_F(Obj, NamesMaterialsAndImagesComeBackInAnotherFolder) {
  const mesh::CellList mesh = read_painted();
  EXPECT_THAT(mesh.catalogue->names.at("object_index"), ElementsAre(Pair(1, "the square")));
  EXPECT_THAT(mesh.catalogue->names.at("group_index"), ElementsAre(Pair(1, "lower"), Pair(2, "upper")));
  EXPECT_THAT(mesh.catalogue->names.at("tag"), ElementsAre(Pair(1, "Material #25"), Pair(2, "glass")));
  expect_same(through(mesh, "out/b.obj"), mesh);
  EXPECT_EQ(test::read_file(folder / "out/frost.png"), fake_png("frost"));

  const std::string text = test::read_file(folder / "out/b.obj");
  EXPECT_EQ(lines_with(text, "vt ").size(), 5);
  EXPECT_EQ(lines_with(text, "vn ").size(), 1);
  EXPECT_THAT(lines_with(text, "#"), IsEmpty());
}

TEST_F(Obj, TagsComeFromTheFirstWordsOfMaterialsOrElseOfGroups) {
  const auto tags = [&](const std::string& first, const std::string& second) {
    return values(read("a.obj", square_vertices + first + "\nf 1 2 3\n" + second + "\nf 1 3 4\n").cell_data, "tag");
  };
  EXPECT_THAT(tags("g default\no a\ng b", "g a"), ElementsAre(3, 2));
  EXPECT_THAT(tags("g a\nusemtl x", "g b\nusemtl x"), ElementsAre(1, 2));
  EXPECT_THAT(tags("g tag_9", "g tag_8\nusemtl x"), ElementsAre(0, 1));
  EXPECT_THAT(tags("g tag_9", ""), ElementsAre(9, 9));
  EXPECT_THAT(tags("g wall left", "g wall right"), IsEmpty());
}

TEST_F(Obj, TagsBecomeGroupsUnderTheirNames) {
  mesh::CellList mesh = read("a.obj", square_vertices + "g tag_7\nf 1 2 3\ng tag_0\nf 1 3 4\n");
  EXPECT_THAT(field_names(mesh), ElementsAre("tag:int"));
  EXPECT_EQ(write(mesh, "b.obj"), test::read_file(folder / "a.obj"));

  mesh.catalogue = std::make_shared<mesh::Catalogue>(mesh::Catalogue{.names = {{"tag", {{7, "left clamp"}}}}});
  const mesh::CellList back = through(mesh, "b.obj");
  EXPECT_THAT(lines_with(test::read_file(folder / "b.obj"), "g"), ElementsAre("g left clamp", "g tag_0"));
  EXPECT_THAT(values(back.cell_data, "tag"), ElementsAre(7, 0));
  EXPECT_EQ(back.catalogue->names.at("tag"), mesh.catalogue->names.at("tag"));
}

TEST_F(Obj, AnyLabelsComeBackWhateverTheTagsHaveBecome) {
  constexpr int faces = 6;
  const std::vector<std::string> statements{"o a", "o b c",  "o",     "g a",      "g b c",    "g b d",
                                            "g",   "s 2",    "s off", "usemtl a", "usemtl e", "usemtl (null)",
                                            "",    "g tag_4"};
  std::mt19937 random(17);
  for (int round = 0; round < 100; ++round) {
    std::string text = "v 0 0 0\nv 1 0 0\n";
    for (int face = 0; face < faces; ++face) {
      const std::string& statement = statements[random() % statements.size()];
      text += fmt::format("{}\nv 1 {} 0\nf 1 -2 -1\n", statement, face + 1);
    }
    SCOPED_TRACE(text);

    mesh::CellList mesh = read("a.obj", text);
    if (mesh::find_ints(mesh.cell_data, "tag") == nullptr) {
      mesh.cell_data.insert(mesh.cell_data.begin(), {"tag", ValueType::Int, std::vector<double>(faces)});
    }
    if (round % 2 == 1) mesh.cell_data[0].values[random() % faces] = -3;

    const mesh::CellList back = through(mesh, "b.obj");
    for (const mesh::Field& field : mesh.cell_data)
      EXPECT_EQ(values(back.cell_data, field.name), field.values) << field.name;
  }
}

TEST_F(Obj, MtlStatementsAndOptions) {
  std::filesystem::create_directories(folder / "lib/maps");
  folder.write("lib/maps/old wood.PNG", fake_png("wood"));
  folder.write(
      "lib/my things.mtl",
      "# A comment\r\nnewmtl a # another\r\n\tKd 0.5 # grey\r\nTr 0.75\r\nKe 1 2 3\r\nPm 1\r\nPr 0.5\r\nillum 2\r\n"
      "map_kd -o 0.5 0.25 -s 2 -clamp on maps\\old wood.png\r\nmap_Bump -bm 0.3 ./maps/old wood.PNG\r\n");
  folder.write("b.mtl", "newmtl b\nKd 0 0 0\nTr 1\nmap_Kd gone.png\nnewmtl a\nKd 1 0 0\n");
  const mesh::CellList mesh =
      read("a.obj", square_vertices + "usemtl b\nf 1 2 3\nusemtl c\nf 1 3 4\nmtllib lib/my things.mtl B.MTL no.mtl\n");
  EXPECT_THAT(warnings,
              UnorderedElementsAre(HasSubstr("'no.mtl'"), HasSubstr("'gone.png' is missing"),
                                   HasSubstr("defined again"), AllOf(HasSubstr("no library"), HasSubstr("'c'"))));
  EXPECT_THAT(values(mesh.cell_data, "material_index"), ElementsAre(2, 3));

  using Wrap = mesh::Texture::Wrap;
  const mesh::Material first{
      .name = "a",
      .colour = {0.5, 0.5, 0.5},
      .opacity = 0.25,
      .emission = {1, 2, 3},
      .metallic = 1,
      .roughness = 0.5,
      .textures = {{.role = "colour", .scale = {2, 1}, .offset = {0.5, 0.25}, .wrap = {Wrap::Clamp, Wrap::Clamp}},
                   {.role = "mtl:map_Bump", .extras = {{"mtl:-bm", "0.3"}}}},
      .extras = {{"mtl:illum", "2"}}};
  EXPECT_TRUE(mesh.catalogue->materials[0] == first);
  EXPECT_EQ(mesh.catalogue->images[0].bytes, fake_png("wood"));
  EXPECT_THAT(mesh.catalogue->materials[1].colour, ElementsAre(1, 1, 1));
  EXPECT_EQ(mesh.catalogue->materials[1].opacity, 1);

  write(mesh, "out/c.obj");
  EXPECT_TRUE(load("out/c.obj").catalogue->materials == mesh.catalogue->materials);
}

TEST_F(Obj, OtherFilesAreNeverCopied) {
  folder.write("notes.txt", "private words\nnewmtl a\nmore private words\n");
  folder.write("a.mtl", "newmtl a\nmap_Kd notes.txt\n");
  const mesh::CellList mesh =
      read("a.obj", "mtllib notes.txt\nmtllib a.mtl\n" + square_vertices + "usemtl a\nf 1 2 3 4\n");
  EXPECT_THAT(warnings, UnorderedElementsAre(HasSubstr("not MTL files"), HasSubstr("is not an image")));

  for (const char* name : {"out/b.obj", "out/b.ply", "out/b.gmap"}) write(mesh, name);
  for (const auto& entry : std::filesystem::directory_iterator(folder / "out")) {
    EXPECT_THAT(test::read_file(entry.path()), Not(HasSubstr("private"))) << entry.path();
  }
}

TEST_F(Obj, OnlyItsOwnLibraryIsOverwritten) {
  mesh::CellList mesh = read_painted();
  EXPECT_THAT(write(mesh, "painted.obj"), testing::StartsWith("mtllib painted_2.mtl\n"));
  EXPECT_EQ(test::read_file(folder / "painted.mtl"), painted_mtl);

  mesh::Catalogue changed = *mesh.catalogue;
  changed.materials[1].opacity = 0.125;
  mesh.catalogue = std::make_shared<mesh::Catalogue>(changed);
  EXPECT_THAT(write(mesh, "painted.obj"), testing::StartsWith("mtllib painted_2.mtl\n"));
  EXPECT_THAT(test::read_file(folder / "painted_2.mtl"), HasSubstr("d 0.125"));
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder.path()), {}), 5);
}

TEST_F(Obj, MaterialsOfGltfLoseOnlyWhatIsWarnedOf) {
  mesh::CellList mesh = read("a.obj", square_vertices + "usemtl a\nf 1 2 3\nusemtl b\nf 1 3 4\n");
  const mesh::Material kept{
      .name = "paint", .metallic = 0.5, .textures = {{.role = "normal"}, {.role = "metallic_roughness", .image = 1}}};
  const mesh::Material lossy{
      .name = "paint",
      .textures = {{.role = "occlusion", .image = 2}, {.role = "colour", .image = 2, .uv_set = 1}},
      .extras = {{"gltf:doubleSided", "true"}}};
  mesh.catalogue = std::make_shared<mesh::Catalogue>(
      mesh::Catalogue{{kept, lossy}, {{"", fake_png("1")}, {"", fake_png("2")}, {"shade", fake_png("3")}}});

  write(mesh, "b.obj");
  EXPECT_THAT(warnings,
              UnorderedElementsAre(HasSubstr("'paint_2'"),
                                   AllOf(HasSubstr("doubleSided"), HasSubstr("occlusion"), HasSubstr("further sets"))));
  const mesh::CellList back = load("b.obj");
  EXPECT_TRUE(back.catalogue->materials[0] == kept);
  EXPECT_EQ(back.catalogue->images[1].bytes, fake_png("2"));
  EXPECT_THAT(values(back.cell_data, "material_index"), ElementsAre(1, 2));
  EXPECT_FALSE(std::filesystem::exists(folder / "shade.png"));
}

}  // namespace
}  // namespace cleave::io::polygons
