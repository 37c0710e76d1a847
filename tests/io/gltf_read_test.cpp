#include <nlohmann/json.hpp>
#include <numbers>

#include "io/base64.h"
#include "io/binary.h"
#include "io/mesh_sources.h"
#include "scene_files.h"
#include "support/gltf_validator.h"

namespace cleave::io {
namespace {

using nlohmann::json;

constexpr int byte_type = 5120, unsigned_byte_type = 5121, short_type = 5122, unsigned_short_type = 5123;
constexpr int float_type = 5126;

std::string data_uri(const std::string& media_type, const std::string& bytes) {
  std::string uri = "data:" + media_type + ";base64,";
  append_base64(uri, bytes);
  return uri;
}

/// Builds a file by hand. It starts with one node, whose mesh has no primitive.
class ReadGltf : public SceneFiles {
 protected:
  template <class Number>
  int add_view(const std::vector<Number>& numbers) {
    buffer.resize((buffer.size() + 3) / 4 * 4);
    root["bufferViews"].push_back(
        {{"buffer", 0}, {"byteOffset", buffer.size()}, {"byteLength", numbers.size() * sizeof(Number)}});
    for (const Number number : numbers) append_binary(buffer, number);
    return static_cast<int>(root["bufferViews"].size()) - 1;
  }

  template <class Number = float>
  int add(const std::vector<Number>& numbers, std::size_t width, int type = float_type, bool is_normalised = false) {
    root["accessors"].push_back({{"bufferView", add_view(numbers)},
                                 {"componentType", type},
                                 {"normalized", is_normalised},
                                 {"count", numbers.size() / width},
                                 {"type", width == 1 ? "SCALAR" : "VEC" + std::to_string(width)}});
    return static_cast<int>(root["accessors"].size()) - 1;
  }
  int add_indices(const std::vector<std::uint16_t>& indices) { return add(indices, 1, unsigned_short_type); }

  json& add_primitive(const std::vector<float>& points) {
    json& primitives = root["meshes"][0]["primitives"];
    primitives.push_back({{"attributes", {{"POSITION", add(points, 3)}}}});
    return primitives.back();
  }
  json& add_triangle() { return add_primitive({0, 0, 0, 1, 0, 0, 0, 1, 0}); }

  /// Of volume 1/6, with three vertices and a normal for each face.
  void add_loose_tetrahedron() {
    json& primitive = add_primitive(
        {0, 0, 0, 0, 1, 0, 1, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 1, 0, 1, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1});
    const float s = std::numbers::inv_sqrt3_v<float>;
    primitive["attributes"]["NORMAL"] = add<float>({0,  0, -1, 0,  0, -1, 0,  0, -1, 0, -1, 0, 0, -1, 0, 0, -1, 0,
                                                    -1, 0, 0,  -1, 0, 0,  -1, 0, 0,  s, s,  s, s, s,  s, s, s,  s},
                                                   3);
  }

  std::string file() {
    json whole = root;
    if (!whole.contains("buffers")) {
      whole["buffers"].push_back({{"byteLength", buffer.size()}, {"uri", data_uri("application/gltf-buffer", buffer)}});
    }
    return folder.write("scene.gltf", whole.dump());
  }

  json root = json::parse(R"({"asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}],
                              "meshes": [{"primitives": []}]})");
  std::string buffer;
};

TEST_F(ReadGltf, ATetrahedronInAnyEncodingAndUnderAnyName) {
  const std::string text = test::read_file(test::source_dir() / "tests/io/data/tetrahedron.gltf");
  std::string wide = "\xFF\xFE";
  for (const char c : text) wide += {c, '\0'};

  for (const std::string& path : {folder.write("a.gltf", text), folder.write("b.GLTF", "\xEF\xBB\xBF" + text),
                                  folder.write("c.gltf", wide), folder.write("d.glb", text), folder.write("e", text)}) {
    EXPECT_NEAR(mesh::measure(load(path)), 1.5 + std::sqrt(0.75), 1e-12);
    EXPECT_THAT(counts(map), ElementsAre(4, 6, 4, 0, 1, 0));
    EXPECT_EQ(warnings, "");
  }
}

TEST_F(ReadGltf, NestedTransformsKeepTheOutsideOutUnderEveryMirror) {
  add_loose_tetrahedron();
  for (int mirrors = 0; mirrors < 16; ++mirrors) {
    const auto sign = [&](int bit) { return (mirrors >> bit & 1) == 0 ? 1 : -1; };
    root["nodes"] = {{{"children", {1}}, {"matrix", {sign(3), 0, 0, 0, 0.5, 1, 0, 0, 0, 0, 1, 0, 0, 0, 10, 1}}},
                     {{"mesh", 0},
                      {"scale", {2 * sign(0), 3 * sign(1), 4 * sign(2)}},
                      {"rotation", {0, 0, std::sqrt(0.5), std::sqrt(0.5)}},
                      {"translation", {0, 2, 0}}}};
    const mesh::CellList mesh = load(file());
    EXPECT_THAT(counts(map), ElementsAre(4, 6, 4, 0, 1, 0));
    EXPECT_NEAR(test::enclosed_volume(mesh), 4, 1e-9);
    EXPECT_NEAR(worst_normal(mesh), 1, 1e-6);

    // The third point is (1, 0, 0): scaled, turned from x to y, moved, and then sheared.
    const double y = 2 + 2 * sign(0);
    EXPECT_THAT(mesh.points[2], Pointwise(DoubleNear(1e-9), Vec3{y / 2, y, 10}));
  }
}

TEST_F(ReadGltf, PlacementsThatTouchStayApartAndAreNamed) {
  add_loose_tetrahedron();
  root["meshes"][0]["name"] = "wedge";
  root["nodes"] = {{{"mesh", 0}, {"name", "left"}}, {{"mesh", 0}, {"scale", {-1, 1, 1}}}, {{"mesh", 0}}};
  root["scenes"] = {{{"nodes", {2}}}, {{"nodes", {0, 1}}}};
  root["scene"] = 1;

  const mesh::CellList mesh = load(file());
  EXPECT_THAT(counts(map), ElementsAre(8, 12, 8, 0, 2, 0));
  EXPECT_THAT(values_of(mesh.cell_data, "object_index"), ElementsAre(1, 1, 1, 1, 2, 2, 2, 2));
  EXPECT_EQ(mesh.catalogue->names.at("object_index"), (gmap_internal::LabelNames{{1, "left"}, {2, "wedge"}}));
  EXPECT_EQ(mesh.catalogue->names.at("group_index"), (gmap_internal::LabelNames{{1, "wedge"}}));
  EXPECT_THAT(warnings, HasSubstr("other scenes, left out: 1"));
}

TEST_F(ReadGltf, ClosedBodiesOfOneMeshStayApart) {
  add_primitive({0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, -1})["indices"] =
      add_indices({0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3, 4, 5, 6, 4, 7, 5, 4, 6, 7, 5, 7, 6});
  load(file());
  EXPECT_THAT(counts(map), ElementsAre(8, 12, 8, 0, 2, 0));
}

TEST_F(ReadGltf, PrimitivesThatShareAnArrayKeepItsOrder) {
  json first = add_primitive({0, 0, 0, 1, 0, 0, 9, 9, 9, 1, 1, 0, 0, 1, 0});
  json second = first;
  first["indices"] = add_indices({4, 1, 3});
  second["indices"] = add_indices({0, 1, 4});
  second["material"] = 0;
  root["meshes"][0]["primitives"] = {first, second};
  root["materials"] = {json::object()};

  const mesh::CellList mesh = load(file());
  EXPECT_THAT(mesh.points, ElementsAre(Vec3{0, 0, 0}, Vec3{1, 0, 0}, Vec3{1, 1, 0}, Vec3{0, 1, 0}));
  EXPECT_THAT(mesh.all_corners, ElementsAre(3, 1, 2, 0, 1, 3));
  EXPECT_THAT(values_of(mesh.cell_data, "material_index"), ElementsAre(0, 1));
  EXPECT_THAT(warnings, HasSubstr("vertices that no triangle uses, left out: 1"));
}

TEST_F(ReadGltf, StripsAndFansAreWoundAlike) {
  json& primitive = add_primitive({0, 0, 0, 1, 0, 0, 2, 0, 0, 0, 1, 0, 1, 1, 0, 2, 1, 0});
  const std::vector<std::pair<int, std::vector<std::uint16_t>>> ways{
      {5, {3, 0, 4, 1, 5, 2}}, {5, {3, 0, 4, 1, 1, 4, 4, 1, 5, 2}}, {6, {1, 2, 5, 4, 3, 0}}};
  for (const auto& [mode, indices] : ways) {
    primitive["mode"] = mode;
    primitive["indices"] = add_indices(indices);
    const mesh::CellList mesh = load(file());
    ASSERT_EQ(mesh.size(), 4);
    for (std::size_t k = 0; k < 4; ++k) EXPECT_EQ(mesh::area_vector(mesh.points, mesh.corners(k)), (Vec3{0, 0, 0.5}));
  }
}

TEST_F(ReadGltf, QuantisedStridedAndSparseArrays) {
  const int positions = add<std::int16_t>({0, 0, 0, 7, 32767, 0, 0, 7, 0, -32768, 0, 7}, 4, short_type, true);
  root["accessors"][positions]["type"] = "VEC3";
  root["bufferViews"][0]["byteStride"] = 8;
  const int heat = add<float>({1, 2, 3}, 1);
  const int zeros = add<float>({0, 0, 0}, 1);
  root["accessors"][zeros].erase("bufferView");
  root["accessors"][heat]["sparse"] = root["accessors"][zeros]["sparse"] = {
      {"count", 2},
      {"indices", {{"bufferView", add_view<std::uint8_t>({0, 2})}, {"componentType", unsigned_byte_type}}},
      {"values", {{"bufferView", add_view<float>({10, 30})}}}};
  root["meshes"][0]["primitives"][0]["attributes"] = {
      {"POSITION", positions},
      {"_HEAT", heat},
      {"_UV", zeros},
      {"_BATCH", add<std::int8_t>({-1, 0, 5}, 1, byte_type)},
      {"TEXCOORD_0", add<std::uint8_t>({0, 0, 255, 51, 0, 255}, 2, unsigned_byte_type, true)},
      {"TEXCOORD_1", add<float>({0, 0.25, 2, 0, 0, 0}, 2)}};
  root["extensionsRequired"] = root["extensionsUsed"] = {"KHR_mesh_quantization"};

  const mesh::CellList mesh = load(file());
  EXPECT_THAT(mesh.points, ElementsAre(Vec3{0, 0, 0}, Vec3{1, 0, 0}, Vec3{0, -1, 0}));
  EXPECT_THAT(values_of(mesh.point_data, "heat"), ElementsAre(10, 2, 30));
  EXPECT_THAT(values_of(mesh.point_data, "_uv"), ElementsAre(10, 0, 30));
  EXPECT_THAT(mesh::find_ints(mesh.point_data, "batch")->values, ElementsAre(-1, 0, 5));
  EXPECT_THAT(values_of(mesh.corner_data, "uv"), ElementsAre(0, 1, 1, 0.8, 0, 0));
  EXPECT_THAT(values_of(mesh.corner_data, "uv_2"), ElementsAre(0, 0.75, 2, 1, 0, 1));
  EXPECT_EQ(warnings, "");
}

TEST_F(ReadGltf, ColoursGoOnCornersOnlyIfTheyHaveASeam) {
  add_triangle()["attributes"]["COLOR_0"] = add<float>({1, 0, 0, 0.5, 1, 1, 1, 1, 1, 1, 1, 1}, 4);
  add_primitive({1, 0, 0, 1, 1, 0, 0, 1, 0});
  mesh::CellList mesh = load(file());
  EXPECT_THAT(values_of(mesh.point_data, "colour"), ElementsAre(1, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1));
  EXPECT_THAT(values_of(mesh.point_data, "alpha"), ElementsAre(0.5, 1, 1, 1));

  root["meshes"][0]["primitives"][1]["attributes"]["COLOR_0"] = add(std::vector<float>(9, 0), 3);
  mesh = load(file());
  EXPECT_THAT(counts(map), ElementsAre(4, 5, 2, 0, 1, 4));
  EXPECT_TRUE(mesh.point_data.empty());
  EXPECT_EQ(values_of(mesh.corner_data, "corner_colour").at(17), 0);
  EXPECT_THAT(values_of(mesh.corner_data, "corner_alpha"), ElementsAre(0.5, 1, 1, 1, 1, 1));
}

TEST_F(ReadGltf, Instances) {
  add_loose_tetrahedron();
  root["nodes"][0]["extensions"]["EXT_mesh_gpu_instancing"]["attributes"] = {
      {"TRANSLATION", add<float>({0, 0, 0, 5, 0, 0}, 3)}, {"SCALE", add<float>({1, 1, 1, 1, -5, 1}, 3)}};
  EXPECT_NEAR(test::enclosed_volume(load(file())), 1, 1e-12);
}

TEST_F(ReadGltf, MaterialsKeepTheBytesOfImagesAndNothingElse) {
  add_triangle()["material"] = 0;
  folder.write("a b+c.png", red_png);
  folder.write("notes.png", "these are no pixels");
  const int view = add_view(std::vector(red_png.begin(), red_png.end()));
  root["images"] = {{{"uri", "a%20b+c.png"}}, {{"bufferView", view}},   {{"uri", data_uri("image/x-any", red_png)}},
                    {{"uri", "notes.png"}},   {{"uri", "missing.png"}}, {{"uri", "https://example.invalid/a.png"}},
                    {{"bufferView", 0}}};
  for (int k = 0; k < 7; ++k) {
    root["textures"].push_back({{"source", k}, {"sampler", 0}});
    root["materials"][k]["pbrMetallicRoughness"]["baseColorTexture"]["index"] = k;
  }
  root["samplers"] = {{{"wrapS", 33071}, {"wrapT", 33648}}};
  root["materials"][0].merge_patch(json::parse(R"({"name": "paint", "alphaMode": "BLEND", "pbrMetallicRoughness": {
    "baseColorFactor": [1, 0.5, 0, 0.25], "roughnessFactor": 0.5, "baseColorTexture": {"extensions": {
      "KHR_texture_transform": {"scale": [2, 0.5], "offset": [0.25, 0.125], "texCoord": 1}}}}})"));

  const mesh::Catalogue catalogue = *load(file()).catalogue;
  ASSERT_EQ(catalogue.images.size(), 6);
  for (int k = 0; k < 6; ++k) EXPECT_EQ(catalogue.images[k].bytes, k < 3 ? red_png : "") << k;
  for (const char* text : {"'notes.png' is not an image", "'missing.png' is missing", "never fetched", "not images"}) {
    EXPECT_THAT(warnings, HasSubstr(text));
  }

  // glTF shows the rows from 0.125 to 0.625 below the top, which lie from 0.375 to 0.875 above the bottom.
  using Wrap = mesh::Texture::Wrap;
  const mesh::Texture texture{"colour", 0, 1, {2, 0.5}, {0.25, 0.375}, {Wrap::Clamp, Wrap::Mirror}};
  EXPECT_TRUE((catalogue.materials[0] == mesh::Material{"paint", {1, 0.5, 0}, 0.25, {}, 1, 0.5, {texture}}));
}

TEST_F(ReadGltf, BuffersBesideTheFileAreItsSources) {
  add_triangle();
  const std::string data = folder.write("my $HOME+data.bin", buffer + "padding");
  root["buffers"] = {{{"byteLength", buffer.size()}, {"uri", "my%20$HOME+data.bin"}}};
  EXPECT_EQ(mesh::measure(load(file())), 0.5);
  EXPECT_THAT(mesh_sources(file()), ElementsAre(file(), data));

  const test::TempDir elsewhere;
  root["buffers"][0]["uri"] = elsewhere.write("shared.bin", buffer);
  EXPECT_EQ(mesh::measure(load(file())), 0.5);
  root["buffers"][0]["uri"] = elsewhere.write("diary.txt", buffer);
  EXPECT_THAT(refusal_of(file()), HasSubstr("not beside the file"));
  root["buffers"][0]["uri"] = "https://example.invalid/data.bin";
  EXPECT_THAT(refusal_of(file()), HasSubstr("never fetched"));
}

TEST_F(ReadGltf, SaysWhatItLeavesOut) {
  add_triangle()["mode"] = 1;
  json& primitive = add_triangle();
  primitive["targets"] = {{{"POSITION", 0}}};
  primitive["attributes"]["TANGENT"] = 0;
  root["meshes"].push_back(json::object());
  root.merge_patch(json::parse(R"({"animations": [{}], "skins": [{}], "cameras": [{}],
    "extensions": {"KHR_lights_punctual": {"lights": [{}]}}, "extensionsUsed": ["KHR_materials_sheen"],
    "nodes": [{"mesh": 0, "extras": {"mass": 1}}, {"name": "arm", "children": [2]}, {"mesh": 0, "scale": [0, 0, 0]}],
    "scenes": [{"nodes": [0, 1]}]})"));

  EXPECT_EQ(load(file()).size(), 1);
  for (const std::string what :
       {"points or lines", "morph targets", "tangents", "animations", "skins", "cameras", "lights", "does not show",
        "scaled to nothing", "only hold others", "meshes and materials"}) {
    EXPECT_THAT(warnings, HasSubstr(what + ", left out: 1"));
  }
  EXPECT_THAT(warnings, HasSubstr("KHR_materials_sheen"));
}

TEST_F(ReadGltf, RefusesEachFaultWithItsPlace) {
  json& primitive = add_triangle();
  primitive["indices"] = add_indices({0, 1, 2});
  add<float>({0, 0, 0, 1, 0, 0, 0, NAN, 0}, 3);
  add_indices({0, 1, 3});
  const json sound = root;

  const std::vector<std::tuple<std::string, json, std::string>> faults{
      {"/asset/version", "1.0", "only version 2"},
      {"/extensionsRequired/0", "KHR_draco_mesh_compression", "KHR_draco_mesh_compression, which is not read"},
      {"/extensionsRequired/0", "EXT_meshopt_compression", "without compression"},
      {"/scene", 1, "scenes[1] is used"},
      {"/scenes/0/nodes/0", 4, "nodes[4] is used"},
      {"/nodes/0/children/0", 0, "cycle through nodes[0]"},
      {"/nodes/0/mesh", 1, "meshes[1] is used"},
      {"/nodes/0/mesh", 4294967296, "nodes[0].mesh must be a whole number"},
      {"/nodes/0/matrix", {1, 0, 0}, "nodes[0].matrix must be 16 numbers"},
      {"/nodes/0/translation", {1e300, 0, 0}, "not finite"},
      {"/meshes/0/primitives/0/indices", "1", "primitives[0].indices must be a whole number"},
      {"/meshes/0/primitives/0/indices", 3, "primitives[0]: index 2 is 3"},
      {"/meshes/0/primitives/0/material", 0, "materials[0] is used"},
      {"/meshes/0/primitives/0/mode", 7, "no mode 7"},
      {"/meshes/0/primitives/0/attributes/POSITION", 1, "cannot be POSITION"},
      {"/meshes/0/primitives/0/attributes/POSITION", 2, "not finite"},
      {"/meshes/0/primitives/0/attributes/NORMAL", 9, "accessors[9] is used"},
      {"/accessors/0/count", 4, "accessors[0] ends at byte 48"},
      {"/accessors/0/byteOffset", -4, "byteOffset must be a whole number"},
      {"/accessors/0/bufferView", 9, "bufferViews[9] is used"},
      {"/accessors/0/componentType", 5127, "unknown componentType"},
      {"/accessors/1/count", 2, "no whole triangles"},
      {"/accessors/0/sparse",
       json::parse(R"({"count": 3, "indices": {"bufferView": 3, "componentType": 5123}, "values": {"bufferView": 0}})"),
       "sparse.indices must rise, and stay below 3"},
      {"/bufferViews/0/byteOffset", 4294967295, "bufferViews[0] ends at byte"},
      {"/bufferViews/0/byteStride", 4, "longer than its byteStride"},
      {"/bufferViews/0/buffer", 1, "buffers[1] is used"},
      {"/buffers/0/byteLength", 9, "buffers[0] is cut short"},
      {"/materials/0/normalTexture/index", 0, "textures[0] is used"}};
  for (const auto& [pointer, value, message] : faults) {
    root = sound;
    root[json::json_pointer(pointer)] = value;
    EXPECT_THAT(refusal_of(file()), HasSubstr(message)) << pointer;
  }
}

TEST_F(ReadGltf, RefusesEveryGlbThatIsCutShort) {
  add_triangle();
  load(file());
  write_mesh(map, folder / "whole.glb");
  test::expect_valid_gltf(folder / "whole.glb");
  const std::string bytes = test::read_file(folder / "whole.glb");
  for (std::size_t size = 8; size < bytes.size(); size += 7) {
    EXPECT_THAT(refusal_of(folder.write("cut.glb", bytes.substr(0, size))), HasSubstr("cut short"));
  }
}

TEST_F(ReadGltf, DepthIsHarmlessAndBlowUpsAreRefused) {
  add_triangle();
  const auto chain = [&](int length, int copies) {
    root["nodes"] = json::array();
    for (int k = 1; k <= length; ++k) root["nodes"].push_back({{"children", std::vector(copies, k)}});
    root["nodes"].push_back({{"mesh", 0}});
  };
  chain(20000, 1);
  EXPECT_EQ(read_cells(file()).size(), 1);
  chain(60, 2);
  EXPECT_THAT(refusal_of(file()), HasSubstr("out of all proportion"));

  chain(0, 0);
  root["accessors"][0].erase("bufferView");
  root["accessors"][0]["count"] = 3'000'000'000;
  EXPECT_THAT(refusal_of(file()), HasSubstr("out of all proportion"));
  EXPECT_THAT(refusal_of(folder.write("deep.gltf", R"({"extras": )" + std::string(100000, '['))), HasSubstr("nested"));
}

}  // namespace
}  // namespace cleave::io
