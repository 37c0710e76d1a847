// A mesh's appearance, from its file through rules and into other files.
#include <gmock/gmock.h>

#include <sstream>

#include "cleave/files.h"
#include "gmap/catalogue.h"
#include "mesh/appearance.h"
#include "mesh/decompose.h"
#include "mesh/export_map.h"
#include "support/bound.h"
#include "support/environment.h"
#include "support/gltf_validator.h"
#include "support/textured.h"

namespace cleave::test {
namespace {

using testing::HasSubstr;

const ReadOptions read_quietly{.warn = {}};

struct Asset {
  std::string file, triangles, area, texture_area;  // "-" where the manifest has no figure
};

std::vector<Asset> listed_assets(const std::filesystem::path& manifest) {
  std::vector<Asset> assets;
  std::istringstream lines(read_file(manifest));
  std::string line;
  for (std::getline(lines, line); std::getline(lines, line);) {
    std::istringstream cells(line);
    std::array<std::string, 6> row;
    for (std::string& cell : row) std::getline(cells, cell, '\t');
    assets.push_back({row[0], row[3], row[4], row[5]});
  }
  return assets;
}

/// As the manifest measures it. A polygon that is concave in the texture counts for more than its area.
double texture_area_of_fans(const mesh::CellList& cells) {
  const mesh::Attribute uv = *mesh::find_texture_coordinates(cells);
  double total = 0;
  for (std::size_t cell = 0; cell < cells.size(); ++cell) {
    const auto a = uv.at(cells, cell, cells.starts[cell]);
    for (std::size_t corner = cells.starts[cell] + 2; corner < cells.starts[cell + 1]; ++corner) {
      const auto b = uv.at(cells, cell, corner - 1);
      const auto c = uv.at(cells, cell, corner);
      total += std::abs((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) / 2;
    }
  }
  return total;
}

TEST(Assets, EachHasTheFiguresOfItsManifest) {
  const auto manifest = shared_file("assets/MANIFEST.tsv");
  if (!manifest) GTEST_SKIP() << "no shared assets";

  const std::vector<Asset> assets = listed_assets(*manifest);
  ASSERT_GE(assets.size(), 16);
  for (const Asset& asset : assets) {
    SCOPED_TRACE(asset.file);
    const GMap map = read_mesh(manifest->parent_path() / asset.file, read_quietly);
    mesh::CellList cells = mesh::export_map(map);
    if (asset.triangles == "-") continue;

    // The figures have six digits.
    if (asset.texture_area != "-") {
      EXPECT_NEAR(texture_area_of_fans(cells) / std::stod(asset.texture_area), 1, 1e-5);
    }
    mesh::decompose(cells, 3);
    EXPECT_EQ(cells.size(), std::stoul(asset.triangles));
    if (asset.area != "-") {
      EXPECT_NEAR(mesh::measure(cells) / std::stod(asset.area), 1, 1e-5);
    }
  }
}

TEST(Assets, SpotKeepsItsTextureUnderEverySplitAndThroughEveryFormat) {
  const auto file = shared_file("assets/spot_triangulated.obj");
  if (!file) GTEST_SKIP() << "no shared assets";
  const GMap spot = read_mesh(*file);
  const TempDir folder;

  struct Step {
    const char* module;
    const char* rule;
    std::size_t pieces_of_an_edge;
    const char* output;
  };
  for (const Step& step : {Step{"surface", "loop_step", 2, "a.glb"},
                           {"surface", "catmull_clark_step", 2, "a.obj"},
                           {"surface", "quadrangulate", 2, "a.ply"},
                           {"surface", "triangulate_face", 1, "a.gltf"},
                           {"surface", "insert_vertex", 2, "a.gmap"},
                           {"simplices", "split13", 1, "a.obj"},
                           {"simplices", "bisect_edge", 0, "a.glb"},
                           {"simplices", "trisect_edge", 0, "a.ply"}}) {
    SCOPED_TRACE(step.rule);
    Bound subject(step.module, spot);
    ASSERT_GT(subject.sweep(step.rule), 0);
    write_mesh(subject.map, folder / step.output, {.warn = {}});
    const GMap reread = read_mesh(folder / step.output);

    for (const GMap* map : {static_cast<const GMap*>(&subject.map), &reread}) {
      EXPECT_NEAR(texture_area(*map) / texture_area(spot), 1, 1e-6);
      EXPECT_NEAR(seam_length_in_uv(*map) / seam_length_in_uv(spot), 1, 1e-6);
      EXPECT_EQ(seams_of(*map).size(), step.pieces_of_an_edge == 0 ? seams_of(subject.map).size()
                                                                   : step.pieces_of_an_edge * seams_of(spot).size());
      EXPECT_GT(volume_inside(*map), 0.7);
      EXPECT_EQ(gmap_internal::catalogue_of(*map)->images.at(0).bytes,
                read_file(file->parent_path() / "spot_texture.png"));
    }
    if (std::string_view(step.output).starts_with("a.gl")) expect_valid_gltf(folder / step.output);
  }
}

TEST(Assets, TheTruckKeepsItsMaterialsThroughObjAndBack) {
  const auto file = shared_file("assets/CesiumMilkTruck.glb");
  if (!file) GTEST_SKIP() << "no shared assets";
  const GMap truck = read_mesh(*file, read_quietly);
  const TempDir folder;

  GMap map = truck;
  for (const char* name : {"a.gmap", "a.obj", "a.glb"}) {
    write_mesh(map, folder / name, {.warn = {}});
    map = read_mesh(folder / name, read_quietly);
    EXPECT_NEAR(texture_area(map) / texture_area(truck), 1, 1e-6) << name;
    EXPECT_EQ(seams_of(map).size(), seams_of(truck).size()) << name;
    EXPECT_EQ(gmap_internal::catalogue_of(map)->materials.size(), 4) << name;
  }
  expect_valid_gltf(folder / "a.glb");
}

// Every later release must open this file, which was written from painted.obj. Never write it again.
TEST(NativeFormat, OpensVersionTwo) {
  const GMap stored = read_mesh(source_dir() / "tests/io/data/version2.gmap");
  const auto catalogue = gmap_internal::catalogue_of(stored);

  EXPECT_NEAR(texture_area(stored), 0.1875, 1e-15);
  EXPECT_EQ(seams_of(stored).size(), 1);
  EXPECT_EQ(catalogue->names.at("object_index"), (gmap_internal::LabelNames{{1, "panel"}, {2, "lid"}}));
  EXPECT_EQ(catalogue->images.at(0).bytes, read_file(source_dir() / "tests/io/data/painted.png"));

  ASSERT_EQ(catalogue->materials.size(), 2);
  const gmap_internal::Material& paint = catalogue->materials[0];
  EXPECT_EQ(paint.colour, (Vec3{1, 0.5, 0.25}));
  EXPECT_EQ(paint.extras.at("mtl:Ks"), "0.1 0.1 0.1");
  EXPECT_EQ(paint.textures.at(0).scale, (Uv{2, 3}));
  EXPECT_EQ(paint.textures.at(0).wrap[1], gmap_internal::Texture::Wrap::Clamp);
  EXPECT_EQ(catalogue->materials[1].opacity, 0.5);
  EXPECT_EQ(catalogue->materials[1].roughness, 0.25);

  const mesh::CellList cells = mesh::export_map(stored, {.in_file_order = true});
  EXPECT_THAT(cells.corners(0), testing::ElementsAre(1, 3, 0));
}

TEST(Names, TextureCoordinatesSurviveAFileThatHasAnotherFieldOfTheirName) {
  const TempDir folder;
  const Bound subject(folder.write("m.clv", "dimension 2\nembedding uv: real on face { default 1 }"),
                      read_mesh(source_dir() / "tests/io/data/painted.obj"));
  write_mesh(subject.map, folder / "a.glb", {.warn = {}});
  write_mesh(read_mesh(folder / "a.glb"), folder / "a.obj", {.warn = {}});

  EXPECT_EQ(texture_area(read_mesh(folder / "a.obj")), 0.1875);
}

TEST(Welding, KeepsSeamsOnCornersAndWarnsOfOtherData) {
  const TempDir folder;
  const std::string path = folder.write("a.ply", R"(ply
format ascii 1.0
element vertex 6
property float x
property float y
property float z
property float s
property float t
property float heat
element face 2
property list uchar int vertex_indices
end_header
0 0 0 0 0 1
1 0 0 0.25 0 1
1 1 0 0.25 0.25 1
0 0 0 0.5 0.5 2
1 1 0 1 1 2
0 1 0 0.5 1 2
3 0 1 2
3 3 4 5
)");

  std::string warnings;
  const GMap map = read_mesh(path, {.warn = [&](const std::string& text) { warnings += text; }, .weld = 0});
  EXPECT_EQ(map.cells(Orbit::vertex(2)).size(), 4);
  EXPECT_EQ(texture_area(map), 0.15625);
  EXPECT_THAT(warnings, HasSubstr("differ in 'heat', and"));
}

TEST(Commands, WarnOfCrossedSeamsAndListOnlyDefectsAsDefects) {
  const TempDir folder;
  const std::string module = folder.write(
      "m.clv", "dimension 2\nrule flip { match tri(a, b, p), tri(a, b, q)  replace tri(p, q, a), tri(p, q, b) }");
  const Outcome flipped =
      run_cleave({"apply", module, "flip", source_dir() / "tests/io/data/painted.obj", "-o", folder / "a.obj"});
  EXPECT_EQ(flipped.status, 0);
  EXPECT_THAT(flipped.err, HasSubstr("across seams of 'uv'"));

  const std::string mesh = folder.write("b.obj", "mtllib gone.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
  const Outcome described = run_cleave({"info", mesh, "--strict", "--json"});
  EXPECT_EQ(described.status, 0);
  EXPECT_THAT(described.err, HasSubstr("gone.mtl"));
  EXPECT_THAT(described.out, testing::Not(HasSubstr("gone.mtl")));
}

}  // namespace
}  // namespace cleave::test
