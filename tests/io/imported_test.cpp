// FBX, Collada and 3MF, which cleave-importer reads.
#include <filesystem>
#include <map>

#include "io/binary.h"
#include "scene_files.h"

namespace cleave::io {
namespace {

std::string sample(const std::string& name) { return test::read_file(test::source_dir() / "tests/io/data" / name); }

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  return text.replace(text.find(from), from.size(), to);
}

/// Object 1, of volume 1/6. `first` goes among the attributes of its first triangle.
std::string tetrahedron_object(const std::string& attributes = "", const std::string& first = "") {
  return R"(<object id="1" )" + attributes + R"(><mesh><vertices>
    <vertex x="0" y="0" z="0"/><vertex x="1" y="0" z="0"/><vertex x="0" y="1" z="0"/><vertex x="0" y="0" z="1"/>
    </vertices><triangles><triangle v1="0" v2="2" v3="1" )" +
         first + R"(/><triangle v1="0" v2="1" v3="3"/>
    <triangle v1="0" v2="3" v3="2"/><triangle v1="1" v2="2" v3="3"/></triangles></mesh></object>)";
}

std::string model_of(const std::string& resources, const std::string& items = R"(<item objectid="1"/>)") {
  return R"(<?xml version="1.0"?><model unit="inch" xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02">
    <resources>)" +
         resources + "</resources><build>" + items + "</build></model>";
}

/// A record of binary FBX 7.4. Each property is a letter for its type, and then its value.
struct FbxRecord {
  std::string name;
  std::vector<std::string> properties;
  std::vector<FbxRecord> children;
};

std::string fbx_property(char type, auto... numbers) {
  std::string bytes(1, type);
  (append_binary(bytes, numbers), ...);
  return bytes;
}
std::string fbx_text(const std::string& text) { return fbx_property('S', static_cast<int>(text.size())) + text; }

void append_fbx_records(std::string& bytes, const std::vector<FbxRecord>& records) {
  for (const FbxRecord& record : records) {
    std::string properties;
    for (const std::string& property : record.properties) properties += property;
    const std::size_t start = bytes.size();
    for (const std::size_t word : {start, record.properties.size(), properties.size()}) {
      append_binary(bytes, static_cast<std::uint32_t>(word));
    }
    bytes += static_cast<char>(record.name.size()) + record.name + properties;
    if (!record.children.empty()) append_fbx_records(bytes, record.children);

    // The first word says where the record ends.
    std::string end;
    append_binary(end, static_cast<std::uint32_t>(bytes.size()));
    bytes.replace(start, end.size(), end);
  }
  bytes.append(13, '\0');
}

class Imported : public SceneFiles {
 protected:
  std::string package(const std::string& model, std::map<std::string, std::string> members = {}) {
    members["3D/3dmodel.model"] = model;
    const test::TempDir content;
    std::filesystem::create_directory(content / "3D");
    for (const auto& [name, bytes] : members) content.write(name, bytes);
    test::output_of({"/usr/bin/python3", "-m", "zipfile", "-c", folder / "part.3mf", "3D"}, content.path());
    return folder / "part.3mf";
  }
};

TEST_F(Imported, ColladaKeepsItsQuadsNamesAndMaterialsThroughAMirror) {
  folder.write("red paint.png", red_png);
  for (const char* name : {"cube.dae", "cube.xml"}) {
    const mesh::CellList mesh = load(folder.write(name, sample("mirrored_cube.dae")));
    EXPECT_THAT(counts(map), ElementsAre(16, 24, 12, 0, 2, 0));
    EXPECT_NEAR(test::enclosed_volume(mesh), 3 + 6, 1e-12);
    EXPECT_NEAR(worst_normal(mesh), 1, 1e-12);
    EXPECT_EQ(texture_area(mesh), 4 * 0.5);
    EXPECT_EQ(warnings, folder / name +
                            ": its unit is 0.01 m and its Z axis points up; the coordinates are kept as they stand\n");

    const mesh::Catalogue& catalogue = *mesh.catalogue;
    EXPECT_EQ(catalogue.names.at("object_index"), (gmap_internal::LabelNames{{1, "right box"}, {2, "left box"}}));
    const std::vector<double> materials = values_of(mesh.cell_data, "material_index");
    const mesh::Material& end = catalogue.materials.at(mesh::to_int(materials.front()) - 1);
    const mesh::Material& side = catalogue.materials.at(mesh::to_int(materials.back()) - 1);
    EXPECT_EQ(end.name, "paint");
    EXPECT_EQ(catalogue.images.at(end.textures.at(0).image).bytes, red_png);
    EXPECT_EQ(side.colour, (Vec3{0, 0, 1}));
  }
}

TEST_F(Imported, ColladaTakesNoOtherFileForATexture) {
  folder.write("red paint.png", "these are no pixels");
  EXPECT_EQ(load(folder.write("cube.dae", sample("mirrored_cube.dae"))).catalogue->images.at(0).bytes, "");
  EXPECT_THAT(warnings, HasSubstr("is not an image"));
}

TEST_F(Imported, FbxWithAnEmbeddedTextureAndAGeometricTransform) {
  const mesh::CellList mesh = load(folder.write("quad.fbx", sample("textured_quad.fbx")));
  EXPECT_THAT(mesh.points, ElementsAre(Vec3{0, 0, 5}, Vec3{6, 0, 5}, Vec3{6, 1, 5}, Vec3{0, 1, 5}));
  EXPECT_THAT(values_of(mesh.corner_data, "uv"), ElementsAre(0, 0, 1, 0, 1, 0.25, 0, 0.25));
  EXPECT_EQ(mesh.catalogue->names.at("object_index").at(1), "flag");
  EXPECT_EQ(mesh.catalogue->materials.at(0).name, "paint");
  EXPECT_EQ(mesh.catalogue->images.at(0).bytes, red_png);
  EXPECT_THAT(warnings, HasSubstr("its unit is 0.0254 m and its Z axis points up"));
}

TEST_F(Imported, BinaryFbx) {
  using namespace std::string_literals;
  const auto id = [](std::int64_t number) { return fbx_property('L', number); };
  const FbxRecord geometry{"Geometry",
                           {id(1), fbx_text("sheet\0\1Geometry"s), fbx_text("Mesh")},
                           {{"Vertices", {fbx_property('d', 9, 0, 72, 0., 0., 0., 13., 0., 0., 0., 2., 0.)}},
                            {"PolygonVertexIndex", {fbx_property('i', 3, 0, 12, 0, 1, -3)}}}};
  const FbxRecord model{
      "Model", {id(2), fbx_text("flag\0\1Model"s), fbx_text("Mesh")}, {{"Version", {fbx_property('I', 232)}}}};

  std::string bytes = "Kaydara FBX Binary  \0\x1a\0"s;
  append_binary(bytes, 7400);
  append_fbx_records(
      bytes, {{"FBXHeaderExtension", {}, {{"FBXVersion", {fbx_property('I', 7400)}}}},
              {"Objects", {}, {geometry, model}},
              {"Connections", {}, {{"C", {fbx_text("OO"), id(2), id(0)}}, {"C", {fbx_text("OO"), id(1), id(2)}}}}});

  const mesh::CellList mesh = load(folder.write("flag", bytes));
  EXPECT_EQ(mesh::measure(mesh), 13);
  EXPECT_EQ(mesh.catalogue->names.at("object_index").at(1), "flag");
}

TEST_F(Imported, TheSharedFbxHasItsOutsidesOut) {
  const auto path = test::shared_file("assets/cubes_with_mirroring_and_pivot.fbx");
  if (!path) GTEST_SKIP();

  const mesh::CellList mesh = load(*path);
  EXPECT_GT(worst_normal(mesh), 0.9);
  EXPECT_EQ(counts(map).back(), 0);

  // Each object's volume in the file, times the cube of its scales. The first two are mirrored, and the last is hollow.
  const std::vector<double> objects = values_of(mesh.cell_data, "object_index");
  std::vector<std::vector<std::uint32_t>> faces(4);
  for (std::uint32_t face = 0; face < mesh.size(); ++face) faces.at(mesh::to_int(objects.at(face)) - 1).push_back(face);
  const std::array volumes{1e-3, 1e-3, 1e-3, 0.99797944 * std::pow(0.07738484, 3)};
  for (std::size_t k = 0; k < 4; ++k)
    EXPECT_NEAR(test::enclosed_volume(mesh::select(mesh, faces[k])), volumes[k], 1e-8);
}

TEST_F(Imported, ThreeMfPlacesComponentsFromOtherModels) {
  const std::string assembly = R"(<object id="1" name="pair"><components>
    <component p:path="/3D/parts.model" objectid="1"/>
    <component p:path="/3D/parts.model" objectid="1" transform="-2 0 0 0 1 0 0 0 1 0 0 0"/></components></object>)";
  const std::string item = R"(<item objectid="1" transform="1 0 0  0 1 0  0 0 2  0 0 7"/>)";
  const mesh::CellList mesh =
      load(package(model_of(assembly, item), {{"3D/parts.model", model_of(tetrahedron_object(), "")}}));

  EXPECT_THAT(counts(map), ElementsAre(8, 12, 8, 0, 2, 0));
  EXPECT_NEAR(test::enclosed_volume(mesh), 1, 1e-12);
  EXPECT_EQ(mesh.points[3], (Vec3{0, 0, 9}));
  EXPECT_EQ(mesh.catalogue->names.at("object_index").at(2), "pair");
  EXPECT_THAT(warnings, HasSubstr("its unit is 0.0254 m"));
}

TEST_F(Imported, ThreeMfGivesEachTriangleItsMaterialColoursOrTexture) {
  const std::string resources = R"(
    <basematerials id="5"><base name="red" displaycolor="#FF0000"/><base name="glass" displaycolor="#0000FF33"/></basematerials>
    <m:colorgroup id="6"><m:color color="#00FF00"/><m:color color="#000000"/></m:colorgroup>
    <m:texture2d id="7" path="/3D/red.png" tilestyleu="mirror"/>
    <m:texture2dgroup id="8" texid="7"><m:tex2coord u="0" v="0"/><m:tex2coord u="1" v="0"/><m:tex2coord u="0" v="0.5"/></m:texture2dgroup>)";
  const auto with_first = [&](const std::string& first) {
    const std::string object = tetrahedron_object(R"(pid="5" pindex="0")", first);
    mesh::CellList mesh = load(package(model_of(resources + object), {{"3D/red.png", red_png}}));
    EXPECT_THAT(counts(map), ElementsAre(4, 6, 4, 0, 1, 0));
    EXPECT_EQ(mesh.points.at(1), (Vec3{1, 0, 0}));
    return mesh;
  };

  mesh::CellList mesh = with_first(R"(p1="1")");
  EXPECT_THAT(values_of(mesh.cell_data, "material_index"), ElementsAre(2, 1, 1, 1));
  EXPECT_TRUE((mesh.catalogue->materials.at(1) == mesh::Material{"glass", {0, 0, 1}, 0.2}));

  mesh = with_first(R"(pid="6" p1="0" p2="1" p3="0")");
  std::vector<double> colours{0, 1, 0, 0, 0, 0, 0, 1, 0};
  colours.resize(36, 1);
  EXPECT_EQ(values_of(mesh.corner_data, "corner_colour"), colours);

  mesh = with_first(R"(pid="8" p1="0" p2="1" p3="2")");
  EXPECT_EQ(texture_area(mesh), 0.25);
  EXPECT_EQ(mesh.catalogue->images.at(0).bytes, red_png);
}

TEST_F(Imported, DamagedFilesAreRefused) {
  const std::string sound = model_of(tetrahedron_object());
  const std::string loop = R"(<object id="1"><components><component objectid="1"/></components></object>)";
  EXPECT_THAT(refusal_of(package(replaced(sound, R"(v3="3")", R"(v3="4")"))), HasSubstr("uses vertex 4"));
  EXPECT_THAT(refusal_of(package(replaced(sound, R"(x="1")", R"(x="1,5")"))), HasSubstr("'x' of <vertex>"));
  EXPECT_THAT(refusal_of(package(replaced(sound, "<item", R"(<item transform="1 0")"))), HasSubstr("12 numbers"));
  EXPECT_THAT(refusal_of(package(model_of(tetrahedron_object(R"(pid="9")")))), HasSubstr("resource 9"));
  EXPECT_THAT(refusal_of(package(model_of(loop))), HasSubstr("cycle"));
  EXPECT_THAT(refusal_of(folder.write("cut.3mf", test::read_file(package(sound)).substr(0, 200))),
              HasSubstr("cut short"));

  EXPECT_THAT(refusal_of(folder.write("cut.fbx", sample("textured_quad.fbx").substr(0, 400))), HasSubstr("Assimp"));
  const std::string cube = sample("mirrored_cube.dae");
  EXPECT_THAT(refusal_of(folder.write("cut.dae", cube.substr(0, 2000))), HasSubstr("Assimp"));

  // A node that holds itself sends Assimp into endless recursion.
  const std::string endless = replaced(cube, "<scale>-2 1 1</scale>", R"(<instance_node url="#right-node"/>)");
  EXPECT_THAT(refusal_of(folder.write("endless.dae", endless)), testing::Not(HasSubstr("it was read")));
}

TEST_F(Imported, TheCommandLoadsNoAssimpAndSaysWhenTheImporterIsMissing) {
  const std::filesystem::path command = test::binary_dir() / "bin/cleave";
  EXPECT_THAT(test::output_of({"ldd", command}), testing::Not(HasSubstr("assimp")));

  std::filesystem::copy_file(command, folder / "cleave");
  const test::Outcome outcome = test::run_program({"env", "CLEAVE_HOME=" + folder.path().string(), folder / "cleave",
                                                   "info", folder.write("quad.fbx", sample("textured_quad.fbx"))});
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.err, HasSubstr("cleave-importer, which is not installed"));
}

}  // namespace
}  // namespace cleave::io
