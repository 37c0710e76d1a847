#include "render/raster.h"

#include <stb/stb_image_write.h>

#include <algorithm>
#include <cmath>
#include <limits>

#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wunused-function"
#include <stb/stb_easy_font.h>
#pragma GCC diagnostic pop

#include "math/vector.h"

namespace cleave::render {
namespace {

constexpr int samples = 2;  // along each side of a pixel
constexpr float far_away = -std::numeric_limits<float>::infinity();
constexpr double most_line_steps = 1e5;          // bounds the cost of a line that runs far out of the picture
constexpr double golden_angle = 2.4;             // radians, nearly
constexpr float steepest_rise = 0.6F;            // of the reach; a far nearer surface darkens no more than this
constexpr std::size_t vertices_per_letter = 64;  // room for the quads of stb_easy_font
constexpr double label_depth = 1e9;              // in front of everything

std::array<float, 3> narrow(const Vec3& colour) {
  return {static_cast<float>(colour[0]), static_cast<float>(colour[1]), static_cast<float>(colour[2])};
}

/// The samples from the first to before the second have their centres between the two values.
std::pair<int, int> covered(double low, double high, std::pair<int, int> within) {
  const auto index = [&](double x) {
    return x > within.first ? static_cast<int>(std::min<double>(x, within.second)) : within.first;
  };
  return {index(std::ceil(low - 0.5)), index(std::floor(high + 0.5))};
}

/// Twice the signed area of the triangle of a, b and (x, y). Over the whole triangle's, it is a barycentric weight.
double edge_function(const Vec3& a, const Vec3& b, double x, double y) {
  return (a[0] - x) * (b[1] - y) - (a[1] - y) * (b[0] - x);
}

}  // namespace

unsigned char encode_gamma(float value) {
  // The table goes by the value's root, which is nearly the result.
  constexpr float steps = 2047;
  static const std::vector<unsigned char> table = [] {
    std::vector<unsigned char> all;
    for (int k = 0; k <= static_cast<int>(steps); ++k)
      all.push_back(std::lround(255 * std::pow(k / double{steps}, 2 / display_gamma)));
    return all;
  }();
  return table[static_cast<std::size_t>(steps * std::sqrt(std::max(0.0F, value)))];
}

Raster::Raster(int width, int height, const Vec3& background)
    : width_(width * samples),
      height_(height * samples),
      colours_(sample(0, height_), narrow(background)),
      depths_(colours_.size(), far_away),
      ink_(colours_.size(), 1) {}

template <class Visit>
void Raster::cover(const std::array<Vec3, 3>& corners, const Visit& visit) const {
  const Vec3 a = samples * corners[0];
  const Vec3 b = samples * corners[1];
  const Vec3 c = samples * corners[2];
  const double area = edge_function(a, b, c[0], c[1]);
  if (area == 0 || !std::isfinite(area)) return;

  const auto [left, right] = covered(std::min({a[0], b[0], c[0]}), std::max({a[0], b[0], c[0]}), columns_);
  const auto [top, bottom] = covered(std::min({a[1], b[1], c[1]}), std::max({a[1], b[1], c[1]}), rows_);
  for (int y = top; y < bottom; ++y) {
    for (int x = left; x < right; ++x) {
      const Vec3 weights =
          (1 / area) * Vec3{edge_function(b, c, x + 0.5, y + 0.5), edge_function(c, a, x + 0.5, y + 0.5),
                            edge_function(a, b, x + 0.5, y + 0.5)};
      if (std::ranges::min(weights) >= 0) visit(sample(x, y), weights);
    }
  }
}

template <class Shade>
void Raster::fill(const std::array<Vec3, 3>& corners, const Shade& shade) {
  cover(corners, [&](std::size_t at, const Vec3& weights) {
    const auto depth = static_cast<float>(samples * dot(weights, {corners[0][2], corners[1][2], corners[2][2]}));
    if (depth <= depths_[at]) return;
    const std::optional<Vec3> colour = shade(weights);
    if (!colour) return;

    depths_[at] = depth;
    colours_[at] = narrow(*colour);
    ink_[at] = 1;
  });
}

void Raster::triangle(const std::array<Vec3, 3>& corners, const std::function<Vec3(const Vec3&)>& shade) {
  fill(corners, shade);
}

void Raster::triangle_with_holes(const std::array<Vec3, 3>& corners,
                                 const std::function<std::optional<Vec3>(const Vec3&)>& shade) {
  fill(corners, shade);
}

std::array<Vec3, 2> Raster::weight_steps(const std::array<Vec3, 3>& corners) {
  // The derivatives of the edge functions, over the triangle's own.
  const auto& [a, b, c] = corners;
  const double scale = 1 / (samples * edge_function(a, b, c[0], c[1]));
  return {scale * Vec3{b[1] - c[1], c[1] - a[1], a[1] - b[1]}, scale * Vec3{c[0] - b[0], a[0] - c[0], b[0] - a[0]}};
}

void Raster::shadow(const std::array<Vec3, 3>& corners, double factor) {
  cover(corners, [&](std::size_t at, const Vec3& /*weights*/) { ink_[at] = static_cast<float>(factor); });
}

void Raster::line(const Vec3& from, const Vec3& to, double thickness, double factor) {
  const Vec3 along = samples * (to - from);
  const double length = std::hypot(along[0], along[1]);
  if (!std::isfinite(length)) return;

  const int steps = static_cast<int>(std::min(2 * length, most_line_steps)) + 1;
  const double radius = thickness * samples / 2;
  for (int step = 0; step <= steps; ++step) {
    const Vec3 at = samples * from + (static_cast<double>(step) / steps) * along;
    const auto [left, right] = covered(at[0] - radius, at[0] + radius, columns_);
    const auto [top, bottom] = covered(at[1] - radius, at[1] + radius, rows_);
    for (int y = top; y < bottom; ++y) {
      for (int x = left; x < right; ++x) {
        // The allowance keeps a line from being hidden by the sloping face that it lies on.
        const bool visible = at[2] + 4 * radius + 1 >= depths_[sample(x, y)];
        if (visible && depths_[sample(x, y)] != far_away)
          ink_[sample(x, y)] = std::min(ink_[sample(x, y)], static_cast<float>(factor));
      }
    }
  }
}

void Raster::shade_hollows(double radius) {
  // Opposite samples cancel on a plane of any slope. A spiral spreads them over the disc.
  constexpr int pairs = 12;
  const auto reach = static_cast<float>(radius * samples);
  std::array<std::array<int, 2>, pairs> offsets{};
  for (int k = 0; k < pairs; ++k) {
    const double distance = reach * (k + 1.0) / pairs;
    offsets[k] = {static_cast<int>(distance * std::cos(golden_angle * k)),
                  static_cast<int>(distance * std::sin(golden_angle * k))};
  }

  // Ambient occlusion: a sample darkens by how far the mean depth of each opposite pair rises above its own.
  std::vector<float> hollows(width_);
  for (int y = 0; y < height_; ++y) {
    const float* row = &depths_[sample(0, y)];
    std::ranges::fill(hollows, 0);
    for (const auto& [dx, dy] : offsets) {
      if (std::abs(dy) > std::min(y, height_ - 1 - y)) continue;
      const std::ptrdiff_t apart = std::ptrdiff_t{dy} * width_ + dx;
      const int end = width_ - std::abs(dx);
      for (int x = std::abs(dx); x < end; ++x) {
        const float rise = (row[x + apart] + row[x - apart]) / 2 - row[x];
        hollows[x] += std::min(std::max(0.0F, rise), steepest_rise * reach);
      }
    }

    for (int x = 0; x < width_; ++x) {
      if (row[x] != far_away) ink_[sample(x, y)] *= 1 - hollows[x] / (pairs * reach);
    }
  }
}

void Raster::label(const std::string& text, double x, double y, double scale, const Vec3& colour) {
  struct Vertex {
    float x, y, z, colour;
  };

  std::string plain = text;
  std::ranges::replace_if(plain, [](char c) { return c < ' ' || c > '~'; }, '?');
  std::vector<Vertex> vertices(plain.size() * vertices_per_letter);
  const std::size_t quads = stb_easy_font_print(0, 0, plain.data(), nullptr, vertices.data(),
                                                static_cast<int>(vertices.size() * sizeof(Vertex)));

  for (std::size_t quad = 0; quad < quads; ++quad) {
    const auto corner = [&](std::size_t k) {
      return Vec3{x + scale * vertices[4 * quad + k].x, y + scale * vertices[4 * quad + k].y, label_depth};
    };
    for (const std::size_t k : {1, 2})
      triangle({corner(0), corner(k), corner(k + 1)}, [&](const Vec3& /*weights*/) { return colour; });
  }
}

void Raster::resolve(unsigned char* image, std::size_t stride) const {
  for (int y = 0; y < height_; y += samples, image += stride) {
    unsigned char* pixel = image;
    for (int x = 0; x < width_; x += samples) {
      for (std::size_t channel = 0; channel < 3; ++channel) {
        float sum = 0;
        for (int k = 0; k < samples * samples; ++k) {
          const std::size_t at = sample(x + k % samples, y + k / samples);
          sum += std::min(colours_[at][channel] * ink_[at], 1.0F);
        }
        *pixel++ = encode_gamma(sum / (samples * samples));
      }
    }
  }
}

std::string encode_png(const std::vector<unsigned char>& image, int width, int height) {
  std::string bytes;
  const auto append = [](void* to, void* data, int size) {
    static_cast<std::string*>(to)->append(static_cast<char*>(data), size);
  };
  stbi_write_png_to_func(append, &bytes, width, height, 3, image.data(), 0);
  return bytes;
}

}  // namespace cleave::render
