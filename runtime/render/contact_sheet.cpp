#include "render/contact_sheet.h"

#include <stb/stb_image.h>
#include <stb/stb_image_resize.h>

#include <algorithm>
#include <cmath>
#include <memory>

#include "render/raster.h"
#include "system/parallel.h"

namespace cleave::render {

std::string draw_contact_sheet(const std::vector<Picture>& pictures) {
  // In pixels.
  constexpr int width = 600;
  constexpr int height = 320;
  constexpr int heading = 24;
  constexpr double side_gap = 4;
  constexpr double bottom_gap = 2;
  constexpr double label_left = 6;
  constexpr double label_top = 7;
  constexpr double label_scale = 1.5;  // pixels for each dot of the font

  // About twice as many rows as columns, since each picture is about twice as wide as high.
  const auto columns = static_cast<std::size_t>(std::ceil(std::sqrt(static_cast<double>(pictures.size()) / 2)));
  const std::size_t rows = (pictures.size() + columns - 1) / columns;
  const std::size_t stride = 3 * columns * width;
  std::vector<unsigned char> image(stride * rows * height, 255);

  system::parallel_for(pictures.size(), [&](std::size_t k) {
    unsigned char* corner = &image[k / columns * height * stride + k % columns * 3 * width];
    Raster label(width, heading, {1, 1, 1});
    label.label(pictures[k].label, label_left, label_top, label_scale, {0, 0, 0});
    label.resolve(corner, stride);

    int given_width = 0;
    int given_height = 0;
    int channels = 0;
    const std::unique_ptr<unsigned char, decltype(&stbi_image_free)> pixels(
        stbi_load_from_memory(reinterpret_cast<const unsigned char*>(pictures[k].png.data()),
                              static_cast<int>(pictures[k].png.size()), &given_width, &given_height, &channels, 3),
        stbi_image_free);
    if (!pixels) return;

    // Fit the picture under its heading.
    const double scale = std::min((width - side_gap) / given_width, (height - heading - bottom_gap) / given_height);
    stbir_resize_uint8(pixels.get(), given_width, given_height, 0, corner + heading * stride,
                       std::max(1, static_cast<int>(scale * given_width)),
                       std::max(1, static_cast<int>(scale * given_height)), static_cast<int>(stride), 3);
  });

  return encode_png(image, static_cast<int>(columns) * width, static_cast<int>(rows) * height);
}

}  // namespace cleave::render
