#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <stb/stb_image.h>
#include <stb/stb_image_write.h>

#include <array>
#include <cmath>
#include <memory>

#include "math/vector.h"
#include "render/picture.h"

namespace cleave::render {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using Wrap = mesh::Texture::Wrap;

/// A unit square, seen face on.
class TexturedPicture : public testing::Test {
 protected:
  static constexpr int side = 100;  // pixels, of which the square fills the middle 88

  TexturedPicture() {
    square.points = {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}};
    square.add(mesh::Shape::Polygon, {0, 1, 2, 3});
    square.corner_data = {{"uv", ValueType::Vec2, {0, 0, 1, 0, 1, 1, 0, 1}}};
    square.cell_data = {{"material_index", ValueType::Int, {1}}};
    square.catalogue = catalogue;
    catalogue->materials = {{.textures = {{.role = "colour"}}}};

    // Red and green above, and blue and a transparent yellow below.
    constexpr std::array<Texel, 4> quarters{{{255, 0, 0, 255}, {0, 255, 0, 255}, {0, 0, 255, 255}, {255, 255, 0, 0}}};
    set_image(16, [&](int x, int y) { return quarters[x / 8 + 2 * (y / 8)]; });
  }

  using Texel = std::array<unsigned char, 4>;
  void set_image(int size, const std::function<Texel(int x, int y)>& texel_at) {
    std::vector<Texel> texels(static_cast<std::size_t>(size) * size);
    for (int k = 0; k < size * size; ++k) texels[k] = texel_at(k % size, k / size);

    catalogue->images = {{"a.png"}};
    const auto append = [](void* to, void* data, int count) {
      static_cast<std::string*>(to)->append(static_cast<char*>(data), count);
    };
    stbi_write_png_to_func(append, &catalogue->images[0].bytes, size, size, 4, texels.data(), 0);
  }

  mesh::Material& material() { return catalogue->materials[0]; }
  mesh::Texture& texture() { return material().textures[0]; }

  std::string draw(const mesh::CellList& mesh, const Vec3& view = {0, 0, 1}) {
    warnings.clear();
    const Warn warn = [&](const std::string& text) { warnings.push_back(text); };
    const std::string png = draw_png({{mesh}}, {.panel_width = side, .panel_height = side, .view = view, .warn = warn});

    int width = 0;
    int height = 0;
    pixels_.reset(stbi_load_from_memory(reinterpret_cast<const stbi_uc*>(png.data()), static_cast<int>(png.size()),
                                        &width, &height, nullptr, 3));
    return png;
  }

  /// The bytes of the last picture at a point of the square.
  Vec3 seen(double x, double y) const {
    const auto pixel = [](double share) { return static_cast<std::size_t>(side * (0.06 + 0.88 * share)); };
    const stbi_uc* bytes = pixels_.get() + 3 * (pixel(1 - y) * side + pixel(x));
    return {static_cast<double>(bytes[0]), static_cast<double>(bytes[1]), static_cast<double>(bytes[2])};
  }

  /// The channels that are bright there.
  std::string hue(double x, double y) const {
    std::string letters;
    for (std::size_t k = 0; k < 3; ++k) {
      if (seen(x, y)[k] > 128) letters += "rgb"[k];
    }
    return letters;
  }

  /// As one reads: upper left, upper right, lower left, lower right.
  std::vector<std::string> quarters() const {
    return {hue(0.25, 0.75), hue(0.75, 0.75), hue(0.25, 0.25), hue(0.75, 0.25)};
  }

  std::shared_ptr<mesh::Catalogue> catalogue = std::make_shared<mesh::Catalogue>();
  mesh::CellList square;
  std::vector<std::string> warnings;

 private:
  std::unique_ptr<stbi_uc, void (*)(void*)> pixels_{nullptr, stbi_image_free};
};

TEST_F(TexturedPicture, ShowsTheImageUpright) {
  draw(square);
  EXPECT_THAT(quarters(), ElementsAre("r", "g", "b", "rg"));
  EXPECT_THAT(warnings, IsEmpty());

  draw(square, {0, 0, -1});
  EXPECT_THAT(quarters(), ElementsAre("g", "r", "rg", "b"));
}

TEST_F(TexturedPicture, FollowsTheSetScaleOffsetAndWrapping) {
  square.point_data = {{"uv_2", ValueType::Vec2, {0, 1, 1, 1, 1, 0, 0, 0}}};
  texture().uv_set = 1;
  draw(square);
  EXPECT_THAT(quarters(), ElementsAre("b", "rg", "r", "g"));

  // The upper row, with u at -0.75, -0.25, 0.25, 0.75, 1.25 and 1.75.
  texture() = {.role = "colour", .scale = {3, 0.25}, .offset = {-1, 0.625}};
  for (const auto& [wrap, expected] :
       {std::pair{Wrap::Repeat, "rgrgrg"}, {Wrap::Clamp, "rrrggg"}, {Wrap::Mirror, "grrggr"}}) {
    texture().wrap[0] = wrap;
    draw(square);
    std::string row;
    for (int k = 0; k < 6; ++k) row += hue((k + 0.5) / 6, 0.5);
    EXPECT_EQ(row, expected);
  }
}

TEST_F(TexturedPicture, MultipliesTextureMaterialAndColours) {
  material().colour = {1, 0, 1};
  draw(square);
  EXPECT_THAT(quarters(), ElementsAre("r", "", "b", "r"));

  // Blue is taken away, by colours on each carrier in turn.
  const mesh::Field yellow{"colour", ValueType::Vec3, {1, 1, 0, 1, 1, 0, 1, 1, 0, 1, 1, 0}};
  std::vector<mesh::CellList> tinted(3, square);
  tinted[0].point_data.push_back(yellow);
  tinted[1].corner_data.push_back({"corner_colour", ValueType::Vec3, yellow.values});
  tinted[2].cell_data.push_back({"colour", ValueType::Vec3, {1, 1, 0}});
  for (const mesh::CellList& mesh : tinted) {
    draw(mesh);
    EXPECT_THAT(quarters(), ElementsAre("r", "", "", "r"));
  }
}

TEST_F(TexturedPicture, ShowsColoursOnPointsWithoutAMaterial) {
  square.catalogue = nullptr;
  square.point_data = {{"colour", ValueType::Vec3, {1, 0, 0, 0, 1, 0, 0, 0, 1, 1, 1, 0}}};
  draw(square);
  EXPECT_THAT((std::vector{hue(0.05, 0.05), hue(0.95, 0.05), hue(0.95, 0.95), hue(0.05, 0.95)}),
              ElementsAre("r", "g", "b", "rg"));
}

TEST_F(TexturedPicture, AveragesTheLightOfAFinePattern) {
  material().colour = {0.5, 0.5, 0.5};
  set_image(1, [](int /*x*/, int /*y*/) { return Texel{255, 255, 255, 255}; });
  draw(square);
  const Vec3 half_as_bright = seen(0.5, 0.5);

  material().colour = {1, 1, 1};
  for (const int size : {64, 101}) {
    set_image(size, [](int x, int y) { return (x + y) % 2 == 0 ? Texel{0, 0, 0, 255} : Texel{255, 255, 255, 255}; });
    for (const std::array<double, 2> scale : {std::array{5.7, 5.7}, {41.3, 41.3}, {0.3, 37.0}}) {
      texture().scale = scale;
      draw(square);
      for (int k = 10; k < 90; ++k)
        ASSERT_LT(norm(seen(k / 100.0, k / 100.0) - half_as_bright), 8) << size << " " << scale[0];
    }
  }
}

TEST_F(TexturedPicture, CutsOutOnlyWhereTheMaterialAsks) {
  material().extras["gltf:alphaMode"] = "MASK";
  draw(square);
  EXPECT_THAT(quarters(), ElementsAre("r", "g", "b", "rgb"));

  material().extras["gltf:alphaCutoff"] = "0";
  draw(square);
  EXPECT_THAT(quarters(), ElementsAre("r", "g", "b", "rg"));

  material().extras.clear();
  material().textures.push_back({.role = "mtl:map_d"});
  draw(square);
  EXPECT_THAT(quarters(), ElementsAre("r", "g", "b", "rgb"));
}

TEST_F(TexturedPicture, IsShadedWithTheGivenNormals) {
  square.catalogue = nullptr;
  const std::string flat = draw(square);
  const double flat_blue = seen(0.5, 0.5)[2];

  // The light comes from the left. Normals may point to either side of the face, and zero stands for none.
  for (const double z : {1.0, -1.0}) {
    square.point_data = {{"normal", ValueType::Vec3, {-z, 0, z, z, 0, z, z, 0, z, -z, 0, z}}};
    draw(square);
    EXPECT_GT(seen(0.05, 0.5)[2], flat_blue);
    EXPECT_LT(seen(0.95, 0.5)[2], flat_blue - 20);
  }
  square.point_data[0].values.assign(12, 0);
  EXPECT_EQ(draw(square), flat);
}

TEST_F(TexturedPicture, WarnsOfWhatItCannotDraw) {
  mesh::CellList bare = square;
  bare.catalogue = nullptr;
  const std::string plain = draw(bare);

  const std::string png = catalogue->images[0].bytes;
  constexpr std::size_t size_in_header = 16;  // where a PNG has its width and height
  const std::string huge = std::string(png).replace(size_in_header, 8, std::string("\0\0\x30\0\0\0\x30\0", 8));
  for (const auto& [bytes, cause] : {std::pair<std::string, std::string>{"", "is missing"},
                                     {png.substr(0, 50), "is damaged"},
                                     {"RIFF....WEBP", "no PNG"},
                                     {huge, "the limit is"}}) {
    catalogue->images[0].bytes = bytes;
    EXPECT_EQ(draw(square), plain);
    EXPECT_THAT(warnings, ElementsAre(testing::AllOf(HasSubstr("'a.png'"), HasSubstr(cause))));
  }

  texture().uv_set = 2;
  EXPECT_EQ(draw(square), plain);
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("'uv_3'")));
}

TEST_F(TexturedPicture, TakesAnyNumberForACoordinate) {
  for (const double wild : {1e18, -1e300, HUGE_VAL, std::nan("")}) {
    square.corner_data[0].values[0] = wild;
    draw(square);
    EXPECT_NE(hue(0.25, 0.25), "rgb") << wild;  // which is the background
  }
}

}  // namespace
}  // namespace cleave::render
