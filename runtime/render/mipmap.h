/// \file
/// A decoded image with its ever smaller copies, for looking up colours without aliasing (Williams, 1983).
#pragma once

#include <array>
#include <cstdint>
#include <string_view>
#include <vector>

#include "mesh/cell_list.h"

namespace cleave::render {

using Uv = std::array<double, 2>;    // from an image's lower left, in its widths and heights
using Rgba = std::array<double, 4>;  // linear, from 0 to 1

/// The part of an image that one sample of a picture covers: a parallelogram, given by its centre and its sides.
struct Footprint {
  Uv centre{}, across{}, down{};
};

class Mipmap {
 public:
  /// docs/formats.md lists this limit.
  static constexpr std::size_t most_texels = std::size_t{8192} * 8192;

  /// Decodes an image file, and takes its texels from `budget`. Copies with more than `most_kept` texels are dropped.
  /// Throws InputError, whose text follows the image's name, if it is too large or cannot be decoded.
  Mipmap(std::string_view file, std::size_t most_kept, std::size_t& budget);

  bool has_alpha() const { return has_alpha_; }
  /// About the mean over the footprint.
  Rgba sample(const Footprint& footprint, std::array<mesh::Texture::Wrap, 2> wrap) const;

 private:
  struct Level {
    int width = 0, height = 0;
    std::vector<std::uint8_t> texels;  // four bytes each, from the top left
  };

  static Level halved(int width, int height, const std::uint8_t* texels);
  static Rgba bilinear(const Level& level, const Uv& uv, std::array<mesh::Texture::Wrap, 2> wrap);

  std::vector<Level> levels_;  // the last has one texel
  bool has_alpha_ = false;
};

}  // namespace cleave::render
