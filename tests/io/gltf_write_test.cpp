#include <assimp/postprocess.h>
#include <assimp/scene.h>

#include <assimp/Exporter.hpp>
#include <assimp/Importer.hpp>
#include <nlohmann/json.hpp>
#include <numbers>
#include <set>
#include <sstream>

#include "house.h"
#include "mesh/build_map.h"
#include "scene_files.h"
#include "support/gltf_validator.h"

namespace cleave::io {
namespace {

/// A closed surface of 2 n^2 triangles, whose texture covers the unit square once and so has two seams.
mesh::CellList textured_torus(std::uint32_t n) {
  mesh::CellList mesh;
  const double step = 2 * std::numbers::pi / n;
  for (std::uint32_t i = 0; i < n; ++i) {
    for (std::uint32_t j = 0; j < n; ++j) {
      const double radius = 2 + std::cos(j * step);
      mesh.points.push_back({radius * std::cos(i * step), radius * std::sin(i * step), std::sin(j * step)});
    }
  }

  std::vector<double> uv;
  const auto corner = [&](std::uint32_t i, std::uint32_t j) {
    uv.insert(uv.end(), {static_cast<double>(i) / n, static_cast<double>(j) / n});
    return i % n * n + j % n;
  };
  for (std::uint32_t i = 0; i < n; ++i) {
    for (std::uint32_t j = 0; j < n; ++j) {
      mesh.add(mesh::Shape::Polygon, {corner(i, j), corner(i + 1, j), corner(i + 1, j + 1)});
      mesh.add(mesh::Shape::Polygon, {corner(i, j), corner(i + 1, j + 1), corner(i, j + 1)});
    }
  }
  mesh.corner_data.push_back({"uv", ValueType::Vec2, uv});
  return mesh;
}

/// `count` numbers from `first` on, which repeat after `period`.
std::vector<double> cycle(std::size_t count, std::size_t period, double first = 0, double step = 1) {
  std::vector<double> values(count);
  for (std::size_t k = 0; k < count; ++k) values[k] = first + step * static_cast<double>(k % period);
  return values;
}

void expect_same_fields(const std::vector<mesh::Field>& found, const std::vector<mesh::Field>& expected) {
  EXPECT_EQ(found.size(), expected.size());
  for (const mesh::Field& field : expected) {
    const auto same = std::ranges::find(found, field.name, &mesh::Field::name);
    ASSERT_NE(same, found.end()) << field.name;
    EXPECT_EQ(same->type, field.type) << field.name;
    EXPECT_THAT(same->values, Pointwise(DoubleNear(1e-6), field.values)) << field.name;
  }
}

class WriteGltf : public SceneFiles {
 protected:
  /// Returns the path of the file, which Khronos's validator has passed.
  std::string write(const GMap& source, const std::string& name = "out.glb") {
    warnings.clear();
    write_mesh(source, folder / name, {.warn = collect});
    test::expect_valid_gltf(folder / name);
    return folder / name;
  }
  std::string write(const mesh::CellList& mesh, const std::string& name = "out.glb") {
    return write(mesh::build_map(mesh, {}), name);
  }
  nlohmann::json json_of(const mesh::CellList& mesh) {
    return nlohmann::json::parse(test::read_file(write(mesh, "out.gltf")));
  }

  /// In both forms, and with no warning either way.
  void expect_round_trip(const GMap& source) {
    const mesh::CellList expected = mesh::export_map(source, {.in_file_order = true});
    for (const char* name : {"out.glb", "out.gltf"}) {
      const mesh::CellList found = read_cells(write(source, name));
      EXPECT_EQ(warnings, "");
      EXPECT_THAT(found.notes, testing::IsEmpty());
      EXPECT_EQ(counts(mesh::build_map(found, {})), counts(source));

      EXPECT_TRUE(found.all_corners == expected.all_corners);
      EXPECT_NEAR(mesh::measure(found) / mesh::measure(expected), 1, 1e-6);
      expect_same_fields(found.point_data, expected.point_data);
      expect_same_fields(found.corner_data, expected.corner_data);
      expect_same_fields(found.cell_data, expected.cell_data);
      ASSERT_EQ(found.catalogue == nullptr, expected.catalogue == nullptr);
      EXPECT_TRUE(found.catalogue == nullptr || *found.catalogue == *expected.catalogue);
    }
  }

  /// As another program sees the file.
  static void expect_in_assimp(const std::string& path, std::size_t triangles, double area, double uv_area) {
    Assimp::Importer importer;
    const aiScene* scene = importer.ReadFile(path, aiProcess_PreTransformVertices);
    ASSERT_NE(scene, nullptr) << importer.GetErrorString();

    mesh::CellList soup{.corner_data = {{"uv", ValueType::Vec2}}};
    for (const aiMesh* part : std::span(scene->mMeshes, scene->mNumMeshes)) {
      for (const aiFace& face : std::span(part->mFaces, part->mNumFaces)) {
        const std::uint32_t first = soup.points.size();
        soup.add(mesh::Shape::Polygon, {first, first + 1, first + 2});
        for (const unsigned vertex : std::span(face.mIndices, 3)) {
          soup.points.push_back({part->mVertices[vertex].x, part->mVertices[vertex].y, part->mVertices[vertex].z});
          const aiVector3D uv = part->HasTextureCoords(0) ? part->mTextureCoords[0][vertex] : aiVector3D();
          soup.corner_data[0].values.insert(soup.corner_data[0].values.end(), {uv.x, uv.y});
        }
      }
    }
    EXPECT_EQ(soup.size(), triangles);
    EXPECT_NEAR(mesh::measure(soup) / area, 1, 1e-5);
    EXPECT_NEAR(texture_area(soup), uv_area, 1e-5);
  }
};

TEST_F(WriteGltf, TheValidatorSeesAFault) {
  nlohmann::json file = json_of(textured_torus(4));
  file["accessors"][1]["max"][0] = 99;
  const std::optional<std::string> faults = test::gltf_faults(folder.write("wrong.gltf", file.dump()));
  if (!faults) GTEST_SKIP();
  EXPECT_THAT(*faults, HasSubstr("ACCESSOR_MAX_MISMATCH"));
}

TEST_F(WriteGltf, VerticesAreSplitAtSeamsOnly) {
  const mesh::CellList torus = textured_torus(8);
  const nlohmann::json file = json_of(torus);
  const int positions = file["meshes"][0]["primitives"][0]["attributes"]["POSITION"];
  EXPECT_EQ(file["accessors"][positions]["count"], 9 * 9);
  EXPECT_FALSE(file.contains("extras"));

  expect_round_trip(mesh::build_map(torus, {}));
  expect_in_assimp(folder / "out.glb", torus.size(), mesh::measure(torus), 1);
}

TEST_F(WriteGltf, WhatAssimpConvertsItToReadsBack) {
  const mesh::CellList torus = textured_torus(8);
  Assimp::Importer importer;
  const aiScene* scene = importer.ReadFile(write(torus), 0);
  ASSERT_NE(scene, nullptr);

  // The content alone tells the format. Assimp 5.2 writes binary FBX that it cannot read itself.
  for (const char* format : {"fbxa", "collada", "glb2"}) {
    SCOPED_TRACE(format);
    ASSERT_EQ(Assimp::Exporter().Export(scene, format, folder / format), AI_SUCCESS);
    const mesh::CellList mesh = load(folder / format);
    EXPECT_THAT(counts(map), ElementsAre(64, 192, 128, 0, 1, 0));
    EXPECT_NEAR(test::enclosed_volume(mesh), test::enclosed_volume(torus), 1e-3);
    EXPECT_NEAR(texture_area(mesh), 1, 1e-6);
  }
}

TEST_F(WriteGltf, IndicesGrowTo32Bits) {
  const mesh::CellList torus = textured_torus(255);  // 65,536 vertices, one too many for 16 bits
  EXPECT_TRUE(read_cells(write(torus)).all_corners == torus.all_corners);
}

TEST_F(WriteGltf, EverythingReadsBack) {
  mesh::CellList mesh = textured_torus(6);
  const std::size_t points = mesh.points.size();
  const std::size_t corners = mesh.all_corners.size();
  std::vector<double> normals(3 * corners, 0);
  for (std::size_t corner = 30; corner < corners; ++corner) normals[3 * corner + corner % 3] = 1;

  mesh.point_data = {{"marker", ValueType::Int, cycle(points, 3)},
                     {"Flow rate", ValueType::Vec3, cycle(3 * points, 7, -1, 0.25)},
                     {"flow_rate", ValueType::Real, cycle(points, 5)},
                     {"colour", ValueType::Vec3, cycle(3 * points, 5, 0, 0.25)},
                     {"alpha", ValueType::Real, cycle(points, 2, 0.5, 0.5)}};
  mesh.corner_data.push_back({"uv_2", ValueType::Vec2, cycle(2 * corners, 5, 0, 0.125)});
  mesh.corner_data.push_back({"corner_normal", ValueType::Vec3, normals});
  mesh.corner_data.push_back({"wear", ValueType::Real, cycle(corners, 1, 2)});
  mesh.cell_data = {{"tag", ValueType::Int, cycle(mesh.size(), 5, 1e12)},
                    {"stress", ValueType::Mat3, cycle(9 * mesh.size(), 11)},
                    {"material_index", ValueType::Int, cycle(mesh.size(), 3)},
                    {"object_index", ValueType::Int, cycle(mesh.size(), 2, 1)},
                    {"group_index", ValueType::Int, cycle(mesh.size(), 4, 4)}};

  using Wrap = mesh::Texture::Wrap;
  const mesh::Texture moved{"colour",
                            0,
                            1,
                            {2, 0.5},
                            {0.25, 0.125},
                            {Wrap::Clamp, Wrap::Mirror},
                            {{"gltf:rotation", "0.5"}, {"gltf:minFilter", "9987"}}};
  const mesh::Texture bumps{.role = "normal", .extras = {{"gltf:strength", "2"}}};
  mesh.catalogue = std::make_shared<mesh::Catalogue>(
      mesh::Catalogue{.materials = {{"glaze", {1, 0.5, 0}, 0.5, {4, 2, 0}, 0.25, 0.75, {moved, bumps}},
                                    {"leaf \"ä\"",
                                     {0, 1, 0},
                                     1,
                                     {},
                                     0,
                                     1,
                                     {},
                                     {{"gltf:alphaMode", "MASK"},
                                      {"gltf:alphaCutoff", "0.25"},
                                      {"gltf:doubleSided", "true"},
                                      {"gltf:unlit", "true"}}}},
                      .images = {{"red.png", red_png}},
                      .names = {{"object_index", {{1, "ring"}, {2, "band"}}},
                                {"group_index", {{4, "a"}, {5, "b"}, {6, "c"}, {7, "d"}}},
                                {"marker", {{2, "fixed"}}}}});
  expect_round_trip(mesh::build_map(mesh, {}));

  const nlohmann::json file = json_of(mesh);
  std::vector<std::string> names;
  for (const nlohmann::json& node : file["nodes"]) names.push_back(node["name"]);
  EXPECT_THAT(names, ElementsAre("a", "c", "ring", "b", "d", "band"));
  EXPECT_TRUE(file["meshes"][0]["primitives"][0]["attributes"].contains("_FLOW_RATE_2"));
}

TEST_F(WriteGltf, ACrackStaysOpenUnlessAnotherProgramRewroteTheFile) {
  mesh::CellList torn{.points = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}}};
  torn.add(mesh::Shape::Polygon, {0, 1, 2});
  torn.add(mesh::Shape::Polygon, {3, 4, 5});
  expect_round_trip(mesh::build_map(torn, {}));

  nlohmann::json file = json_of(torn);
  file["scenes"][0]["nodes"] = {0, 0};
  EXPECT_EQ(load(folder.write("doubled.gltf", file.dump())).points.size(), 8);
  EXPECT_THAT(warnings, HasSubstr("changed after Cleave wrote it"));
  file["asset"]["generator"] = "another";
  EXPECT_EQ(load(folder.write("rewritten.gltf", file.dump())).points.size(), 8);
  EXPECT_THAT(warnings, testing::Not(HasSubstr("changed after")));
}

TEST_F(WriteGltf, ASolidGivesItsBoundaryWithItsTags) {
  const mesh::CellList mesh = read_cells(write(house()));
  EXPECT_THAT(warnings, HasSubstr("boundary alone"));
  EXPECT_NEAR(test::enclosed_volume(mesh), house_volume, 1e-6);
  const std::vector<double> tags = values_of(mesh.cell_data, "tag");
  EXPECT_THAT(std::set(tags.begin(), tags.end()), ElementsAre(1, 2, 3, 4));
}

TEST_F(WriteGltf, MaterialsOfMtlAreNoMetalAndTheirImagesAreConverted) {
  const std::string tga("\0\0\2\0\0\0\0\0\0\0\0\0\1\0\1\0\x18\0\0\0\xff", 21);
  mesh::CellList mesh = textured_torus(4);
  mesh.cell_data = {{"material_index", ValueType::Int, cycle(mesh.size(), 2, 1)}};
  mesh.catalogue = std::make_shared<mesh::Catalogue>(
      mesh::Catalogue{.materials = {{.textures = {{"colour", 0}, {"mtl:map_Ks", 0}, {"mtl:map_d", 0}},
                                     .extras = {{"mtl:Ns", "250"}, {"mtl:Ka", "1 1 1"}}},
                                    {.textures = {{"colour", 1}, {"normal", 2}, {"emission", 0, 1}}}},
                      .images = {{"red.tga", tga}, {"gone.png", ""}, {"scan.tif", std::string("II*\0", 4)}}});

  const mesh::Catalogue catalogue = *read_cells(write(mesh)).catalogue;
  for (const char* text :
       {"materials: Ka, map_Ks", "not found: 'gone.png'", "converted: 'scan.tif'", "out: 'red.tga'"}) {
    EXPECT_THAT(warnings, HasSubstr(text));
  }
  EXPECT_EQ(catalogue.materials[0].metallic, 0);
  EXPECT_EQ(catalogue.materials[0].roughness, 0.5);
  EXPECT_EQ(catalogue.materials[0].extras.at("gltf:alphaMode"), "BLEND");
  ASSERT_EQ(catalogue.images.size(), 1);
  EXPECT_THAT(catalogue.images[0].bytes, testing::StartsWith("\x89PNG"));
}

TEST_F(WriteGltf, ValuesThatGltfForbidsAreMendedOrLeftOutWithAWord) {
  mesh::CellList mesh = textured_torus(4);
  mesh.corner_data[0].values[0] = NAN;
  std::vector<double> normals = cycle(3 * mesh.all_corners.size(), 4, 0, 7);
  std::fill_n(normals.begin(), 3, 0);
  mesh.corner_data.push_back({"corner_normal", ValueType::Vec3, normals});
  mesh.point_data = {{"colour", ValueType::Vec3, cycle(48, 4, -0.5, 0.5)},
                     {"id", ValueType::Int, cycle(16, 16, 1e9)},
                     {"heat", ValueType::Real, cycle(16, 1, INFINITY)},
                     {"strain", ValueType::Mat3, cycle(144, 1)}};
  write(mesh);
  for (const char* text : {"finite texture coordinates", "clamped", "no room for 'id', 'heat', 'strain'"}) {
    EXPECT_THAT(warnings, HasSubstr(text));
  }
}

TEST_F(WriteGltf, AFarMeshKeepsItsShapeAndLostDetailIsNamed) {
  mesh::CellList mesh = textured_torus(4);
  for (Vec3& point : mesh.points) point += {4e8, 5e6, 0};
  EXPECT_THAT(read_cells(write(mesh)).points[5], Pointwise(DoubleNear(1e-6), mesh.points[5]));
  EXPECT_EQ(warnings, "");

  mesh.points[0] = {};
  write(mesh);
  EXPECT_THAT(warnings, HasSubstr("single precision, which visibly changes"));
  mesh.points[0] = {1e50, 0, 0};
  EXPECT_THROW(write(mesh), InputError);
}

TEST_F(WriteGltf, AnEmptyMapIsAValidFile) {
  GMap empty(2);
  empty.add_embedding({"position", ValueType::Vec3, Orbit::vertex(2)});
  EXPECT_THAT(refusal_of(write(empty)), HasSubstr("no faces"));
}

TEST_F(WriteGltf, TheSharedAssetsHaveTheirManifestsFiguresBeforeAndAfter) {
  const auto manifest = test::shared_file("assets/MANIFEST.tsv");
  if (!manifest) GTEST_SKIP();

  std::istringstream lines(test::read_file(*manifest));
  int seen = 0;
  for (std::string line; std::getline(lines, line);) {
    std::vector<std::string> row;
    std::istringstream cells(line);
    for (std::string cell; std::getline(cells, cell, '\t');) row.push_back(cell);
    if (!row[0].ends_with(".glb") && !row[0].ends_with(".gltf")) continue;
    SCOPED_TRACE(row[0]);
    ++seen;

    const GMap asset = read_mesh(manifest->parent_path() / row[0], {.warn = {}});
    const mesh::CellList mesh = mesh::export_map(asset);
    const double uv_area = row[5] == "-" ? 0 : std::stod(row[5]);
    EXPECT_EQ(mesh.size(), std::stoul(row[3]));
    EXPECT_NEAR(mesh::measure(mesh) / std::stod(row[4]), 1, 1e-5);
    EXPECT_NEAR(texture_area(mesh), uv_area, 1e-5);
    EXPECT_TRUE(row[6].find("closed once") == std::string::npos || counts(asset).back() == 0);

    expect_round_trip(asset);
    expect_in_assimp(folder / "out.glb", mesh.size(), mesh::measure(mesh), uv_area);
  }
  EXPECT_GE(seen, 7);
}

}  // namespace
}  // namespace cleave::io
