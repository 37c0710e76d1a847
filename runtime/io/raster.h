/// \file
/// A depth-buffered image, in linear colour, at several samples for each pixel.
#pragma once

#include <array>
#include <functional>
#include <string>
#include <vector>

#include "cleave/gmap.h"

namespace cleave::io {

/// Points are (x, y) in pixels from the top left, and z towards the viewer, in pixels too.
class Raster {
 public:
  Raster(int width, int height, const Vec3& background);

  /// Confines all drawing to a rectangle.
  void clip(const Vec3& corner, double width, double height);
  /// `shade` gets the barycentric weights of each visible sample.
  void triangle(const std::array<Vec3, 3>& corners, const std::function<Vec3(const Vec3& weights)>& shade);
  /// Darkens the surface under a line by a factor, where the line is not hidden.
  void line(const Vec3& from, const Vec3& to, double thickness, double factor);
  /// Darkens samples that have nearer ones around them, which brings out folds and cracks.
  void shade_hollows(double radius);
  void label(const std::string& text, double x, double y, double scale, const Vec3& colour);

  std::string png() const;

 private:
  std::size_t sample(int x, int y) const { return static_cast<std::size_t>(y) * width_ + x; }

  int width_, height_;  // in samples
  std::pair<int, int> columns_{0, width_}, rows_{0, height_};
  std::vector<std::array<float, 3>> colours_;
  std::vector<float> depths_, ink_;
};

}  // namespace cleave::io
