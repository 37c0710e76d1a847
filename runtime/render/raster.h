/// \file
/// A depth-buffered image, in linear colour, at several samples for each pixel.
#pragma once

#include <array>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "cleave/gmap.h"

namespace cleave::render {

/// A byte of an image is the light to the power of one over this.
inline constexpr double display_gamma = 2.2;
/// For a linear value from 0 to 1.
unsigned char encode_gamma(float value);

/// Points are (x, y) in pixels from the top left, and z towards the viewer, in pixels too.
class Raster {
 public:
  Raster(int width, int height, const Vec3& background);

  /// `shade` gets the barycentric weights of each visible sample.
  void triangle(const std::array<Vec3, 3>& corners, const std::function<Vec3(const Vec3& weights)>& shade);
  /// The same, but what is behind shows where `shade` gives nothing.
  void triangle_with_holes(const std::array<Vec3, 3>& corners,
                           const std::function<std::optional<Vec3>(const Vec3& weights)>& shade);
  /// How a triangle's weights change from one sample to the next, across and down.
  static std::array<Vec3, 2> weight_steps(const std::array<Vec3, 3>& corners);
  /// Darkens what has been drawn, under a triangle.
  void shadow(const std::array<Vec3, 3>& corners, double factor);
  /// Darkens the surface under a line by a factor, where the line is not hidden.
  void line(const Vec3& from, const Vec3& to, double thickness, double factor);
  /// Darkens samples that have nearer ones around them, which brings out folds and cracks.
  void shade_hollows(double radius);
  void label(const std::string& text, double x, double y, double scale, const Vec3& colour);

  /// Writes it as 8-bit RGB into an image, whose rows are `stride` bytes apart.
  void resolve(unsigned char* image, std::size_t stride) const;

 private:
  template <class Visit>
  void cover(const std::array<Vec3, 3>& corners, const Visit& visit) const;
  template <class Shade>
  void fill(const std::array<Vec3, 3>& corners, const Shade& shade);
  std::size_t sample(int x, int y) const { return static_cast<std::size_t>(y) * width_ + x; }

  int width_, height_;  // in samples
  std::pair<int, int> columns_{0, width_}, rows_{0, height_};
  std::vector<std::array<float, 3>> colours_;
  std::vector<float> depths_, ink_;
};

/// The bytes of a PNG of 8-bit RGB.
std::string encode_png(const std::vector<unsigned char>& image, int width, int height);

}  // namespace cleave::render
