#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <stb/stb_image.h>

#include "io/formats.h"
#include "io/house.h"
#include "io/mesh_file.h"
#include "mesh/build_map.h"
#include "mesh/export_map.h"
#include "render/picture.h"
#include "support/environment.h"
#include "support/measures.h"

namespace cleave::io {
namespace {

using test::enclosed_volume;
using testing::ElementsAre;
using testing::HasSubstr;

GMap house_with_every_policy() {
  GMap map = mesh::build_map(house());
  map.add_embedding({"stress <&>",
                     ValueType::Mat3,
                     Orbit::corner(3),
                     Split::Share,
                     Merge::Sum,
                     Fill::Default,
                     {1, 2, 3, 4, 5, 6, 7, 8, 9}});
  map.add_embedding({"torn", ValueType::Bool, Orbit::face(3), Split::Reset, Merge::Max});
  map.column<Mat3>("stress <&>")[{5}] = {0.1, 0.2};
  map.column<std::int64_t>("torn")[{50}] = 1;
  return map;
}

TEST(Export, KeepsShapesAndTurnsThemOutwards) {
  const mesh::CellList mesh = mesh::export_map(mesh::build_map(house()));
  EXPECT_EQ(mesh.shapes, house().shapes);
  for (std::size_t cell = 0; cell < mesh.size(); ++cell) EXPECT_GT(mesh::signed_measure(mesh, cell), 0);
  EXPECT_NEAR(mesh::measure(mesh), house_volume, 1e-14);
  EXPECT_NEAR(enclosed_volume(mesh::export_map(mesh::build_map(house()), {.surface = true})), house_volume, 1e-14);
}

TEST(Export, KeepsASurfacesWindingThroughRulesAndFiles) {
  const test::TempDir folder;
  // Collapsing edges deletes darts, and the native format then closes the gaps.
  std::string input = test::source_dir() / "examples/cube.obj";
  for (const char* rule :
       {"triangulate_face", "loop", "collapse_edge", "triangulate_face", "collapse_edge", "flip_edge"}) {
    ASSERT_EQ(test::run_cleave({"apply", "surface", rule, input, "-o", folder / "m.gmap"}).status, 0);
    input = folder / "m.gmap";
    EXPECT_GT(enclosed_volume(mesh::export_map(read_mesh(input))), 0) << rule;
  }
}

TEST(Export, SplitsComponents) {
  mesh::CellList two = house();
  two.add(mesh::Shape::Tetrahedron, {0, 9, 11, 3});
  two.cell_data[0].values.push_back(5);
  const std::vector<mesh::CellList> parts = mesh::split_components(mesh::export_map(mesh::build_map(two)));
  ASSERT_EQ(parts.size(), 2);
  EXPECT_NEAR(mesh::measure(parts[0]), house_volume, 1e-14);
  EXPECT_THAT(parts[1].cell_data[0].values, ElementsAre(5));
  EXPECT_EQ(parts[1].points.size(), 4);
}

TEST(Write, SurfacesComeBackBitForBit) {
  const test::TempDir folder;
  GMap surface = mesh::build_map(mesh::export_map(mesh::build_map(house()), {.surface = true}));
  write_mesh(surface, folder / "a.ply");
  EXPECT_TRUE(isomorphic(read_mesh(folder / "a.ply"), surface, 0.0));
  std::vector<std::string> warnings;
  write_mesh(surface, folder / "a.obj", {[&](const std::string& text) { warnings.push_back(text); }});
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("'velocity'")));
  surface.remove_embedding("velocity");
  EXPECT_TRUE(isomorphic(read_mesh(folder / "a.obj"), surface, 0.0));
}

TEST(NativeFormat, LosesNothing) {
  const GMap map = house_with_every_policy();
  const GMap back = read_gmap({"a.gmap", write_gmap(map)});
  EXPECT_TRUE(isomorphic(back, map, 0.0));
  EXPECT_EQ(back.embeddings(), map.embeddings());
  EXPECT_EQ(read_gmap({"a.gmap", write_gmap(GMap(3))}).dart_count(), 0);
}

// Every later release must open this file. Never write it again.
TEST(NativeFormat, OpensVersionOne) {
  const GMap stored = read_mesh(test::source_dir() / "tests/io/data/version1.gmap");
  EXPECT_TRUE(isomorphic(stored, house_with_every_policy(), 0.0));
  EXPECT_EQ(stored.embeddings(), house_with_every_policy().embeddings());
}

TEST(NativeFormat, RefusesDamage) {
  const std::string bytes = write_gmap(house_with_every_policy());
  for (std::size_t at = 0; at < bytes.size(); at += 37) {
    std::string flipped = bytes;
    flipped[at] ^= 4;
    EXPECT_THROW(read_gmap({"a.gmap", flipped}), InputError);
    EXPECT_THROW(read_gmap({"a.gmap", bytes.substr(0, at)}), InputError);
  }
}

TEST(Write, AFailureLeavesNoFile) {
  const test::TempDir folder;
  EXPECT_THAT([&] { write_mesh(GMap(2), folder / "a.obj"); },
              testing::ThrowsMessage<InputError>(HasSubstr("no 'position'")));
  EXPECT_THAT([&] { write_mesh(GMap(2), folder / "a.doc"); }, testing::ThrowsMessage<InputError>(HasSubstr(".vtu")));
  std::filesystem::create_directory(folder / "a.gmap");
  EXPECT_THAT([&] { write_mesh(GMap(2), folder / "a.gmap"); },
              testing::ThrowsMessage<InputError>(HasSubstr("directory")));
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder.path()), {}), 1);
}

TEST(Picture, ShowsEachPieceInItsOwnColour) {
  mesh::CellList squares;  // in the plane y = 0, so the camera must turn to see them
  squares.points = {{0, 0, 0}, {1, 0, 0}, {1, 0, 1}, {0, 0, 1}, {2, 0, 0}, {3, 0, 0}, {3, 0, 1}, {2, 0, 1}};
  squares.add(mesh::Shape::Polygon, {0, 1, 2, 3});
  squares.add(mesh::Shape::Polygon, {4, 5, 6, 7});
  const test::TempDir folder;
  folder.write("a.png", render::draw_png({{mesh::export_map(mesh::build_map(squares), {.surface = true})}}));
  int width = 0;
  int height = 0;
  const std::unique_ptr<unsigned char, void (*)(void*)> image(
      stbi_load((folder / "a.png").c_str(), &width, &height, nullptr, 3), stbi_image_free);
  ASSERT_TRUE(image);
  const auto blueness = [&](double across) {
    const std::size_t pixel = height / 2 * width + static_cast<int>(across * width);
    return image.get()[3 * pixel + 2] - image.get()[3 * pixel];
  };
  EXPECT_GT(blueness(0.2), 50);
  EXPECT_NEAR(blueness(0.5), 0, 3);
  EXPECT_LT(blueness(0.8), -50);
}

}  // namespace
}  // namespace cleave::io
