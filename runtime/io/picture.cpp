#include "io/picture.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <map>
#include <ranges>

#include "geometry/bounds.h"
#include "io/decompose.h"
#include "io/raster.h"

namespace cleave::io {
namespace {

constexpr Vec3 background{0.93, 0.93, 0.92};
constexpr double crease_cosine = 0.75;  // faces that meet at a sharper angle are not smoothed together

Vec3 colour_of(std::uint32_t component) {
  constexpr std::array<Vec3, 10> palette{{{0.16, 0.36, 0.72},
                                          {0.90, 0.36, 0.08},
                                          {0.18, 0.52, 0.22},
                                          {0.76, 0.12, 0.13},
                                          {0.42, 0.26, 0.66},
                                          {0.88, 0.64, 0.10},
                                          {0.10, 0.56, 0.58},
                                          {0.84, 0.32, 0.52},
                                          {0.44, 0.26, 0.14},
                                          {0.50, 0.62, 0.14}}};
  return component == scenery ? Vec3{0.45, 0.45, 0.47} : palette[component % palette.size()];
}

/// A warm key light at the upper left, a cool fill at the right, and the sky. The viewer looks along -z.
Vec3 lit(const Vec3& colour, const Vec3& normal) {
  static const Vec3 key = normalized({-0.55, 0.6, 0.58});
  static const Vec3 fill = normalized({0.8, -0.1, 0.45});
  static const Vec3 halfway = normalized(key + Vec3{0, 0, 1});
  const Vec3 light = std::max(dot(normal, key), 0.0) * Vec3{0.98, 0.93, 0.85} +
                     std::max(dot(normal, fill), 0.0) * Vec3{0.17, 0.2, 0.25} +
                     (0.17 + 0.07 * normal[1]) * Vec3{1, 1, 1};
  const double gloss = 0.1 * std::pow(std::max(dot(normal, halfway), 0.0), 30);
  return {colour[0] * light[0] + gloss, colour[1] * light[1] + gloss, colour[2] * light[2] + gloss};
}

Vec3 default_view(const CellList& mesh) {
  Vec3 facing{};
  double area = 0;
  for (std::size_t cell = 0; cell < mesh.size(); ++cell) {
    if (!mesh.components.empty() && mesh.components[cell] == scenery) continue;
    const Vec3 vector = area_vector(mesh.points, mesh.corners(cell));
    facing += (dot(vector, facing) < 0 ? -1 : 1) * vector;
    area += norm(vector);
  }
  const Vec3 usual = normalized({0.5, 0.4, 1});
  if (area == 0 || norm(facing) < 0.97 * area) return usual;
  return (dot(facing, usual) < 0 ? -1 : 1) * normalized(facing) + 0.4 * usual;
}

/// Orthographic. It is fitted to all of the first panel and to the larger pieces of the others: scraps may fly off.
class Camera {
 public:
  Camera(const std::vector<Panel>& panels, const PictureOptions& options) {
    back_ = normalized(options.view ? *options.view : default_view(panels.at(0).surface));
    right_ = normalized(cross(std::abs(back_[1]) < 0.95 ? Vec3{0, 1, 0} : Vec3{0, 0, -1}, back_));
    up_ = cross(back_, right_);
    geometry::Bounds seen;
    for (const Panel& panel : panels) {
      const CellList& mesh = panel.surface;
      std::map<std::uint32_t, std::size_t> sizes;
      for (const std::uint32_t component : mesh.components)
        sizes[component] += static_cast<std::size_t>(component != scenery);
      const std::size_t largest = sizes.empty() ? 0 : std::ranges::max(sizes | std::views::values);
      for (std::size_t cell = 0; cell < mesh.size(); ++cell) {
        if (!sizes.empty() && mesh.components[cell] == scenery) continue;
        if (&panel != panels.data() && !sizes.empty() && 20 * sizes[mesh.components[cell]] < largest) continue;
        for (const std::uint32_t corner : mesh.corners(cell)) seen.add(turned(mesh.points[corner]));
      }
    }
    const auto [low, high] = seen;
    centre_ = 0.5 * (low + high);
    scale_ =
        0.88 / std::max({(high[0] - low[0]) / options.panel_width, (high[1] - low[1]) / options.panel_height, 1e-300});
  }

  Vec3 turned(const Vec3& v) const { return {dot(v, right_), dot(v, up_), dot(v, back_)}; }
  Vec3 project(const Vec3& point, const Vec3& panel_centre) const {
    const Vec3 seen = scale_ * (turned(point) - centre_);
    return panel_centre + Vec3{seen[0], -seen[1], seen[2]};
  }

 private:
  Vec3 back_, right_, up_, centre_;
  double scale_;
};

class Painter {
 public:
  Painter(const CellList& mesh, const Camera& camera, const Vec3& panel_centre)
      : mesh_(mesh), around_(mesh.points.size()) {
    for (const Vec3& point : mesh.points) screen_.push_back(camera.project(point, panel_centre));
    for (std::uint32_t cell = 0; cell < mesh.size(); ++cell) {
      normals_.push_back(normalized(camera.turned(area_vector(mesh.points, mesh.corners(cell)))));
      for (const std::uint32_t corner : mesh.corners(cell)) around_[corner].push_back(cell);
    }
  }

  void faces(Raster& raster) const {
    for (std::size_t cell = 0; cell < mesh_.size(); ++cell) {
      const Corners corners = mesh_.corners(cell);
      const bool is_back = normals_[cell][2] < 0;
      const Vec3 colour = colour_of(mesh_.components.empty() ? 0 : mesh_.components[cell]);
      for (const auto& triangle : triangulate(mesh_.points, corners)) {
        const std::array at{smooth_normal(cell, triangle[0]), smooth_normal(cell, triangle[1]),
                            smooth_normal(cell, triangle[2])};
        raster.triangle({screen_[triangle[0]], screen_[triangle[1]], screen_[triangle[2]]}, [&](const Vec3& w) {
          return lit(colour, (is_back ? -1 : 1) * normalized(w[0] * at[0] + w[1] * at[1] + w[2] * at[2]));
        });
      }
    }
  }

  void edges(Raster& raster, std::optional<bool> all) const {
    std::vector<std::pair<std::uint32_t, std::uint32_t>> sides;
    double length = 0;
    for (std::size_t cell = 0; cell < mesh_.size(); ++cell) {
      const Corners corners = mesh_.corners(cell);
      for (std::size_t k = 0; k < corners.size(); ++k) {
        const auto [a, b] = sides.emplace_back(std::minmax(corners[k], corners[(k + 1) % corners.size()]));
        length += norm(screen_[a] - screen_[b]);
      }
    }
    const bool inner_too = all.value_or(length > 9.0 * static_cast<double>(sides.size()));
    std::ranges::sort(sides);
    for (std::size_t k = 0; k < sides.size(); ++k) {
      const bool is_inner = k + 1 < sides.size() && sides[k + 1] == sides[k];
      if (inner_too || !is_inner)
        raster.line(screen_[sides[k].first], screen_[sides[k].second], is_inner ? 0.7 : 1.3, is_inner ? 0.5 : 0.25);
      if (is_inner) ++k;
    }
  }

 private:
  Vec3 smooth_normal(std::size_t cell, std::uint32_t point) const {
    Vec3 sum{};
    for (const std::uint32_t other :
         std::span(around_[point]).first(std::min<std::size_t>(around_[point].size(), 64))) {
      if (dot(normals_[other], normals_[cell]) > crease_cosine) sum += normals_[other];
    }
    return norm(sum) > 0 ? normalized(sum) : normals_[cell];
  }

  const CellList& mesh_;
  std::vector<Vec3> screen_, normals_;
  std::vector<std::vector<std::uint32_t>> around_;
};

}  // namespace

std::string draw_png(const std::vector<Panel>& panels, const PictureOptions& options) {
  const int count = static_cast<int>(panels.size());
  const int columns = std::min(count, options.columns);
  Raster raster(columns * options.panel_width, (count + columns - 1) / columns * options.panel_height, background);
  const Camera camera(panels, options);
  const auto origin = [&](int k) {
    const auto [row, column] = std::div(k, columns);
    return Vec3{static_cast<double>(column * options.panel_width), static_cast<double>(row * options.panel_height), 0};
  };
  for (int k = 0; k < std::ssize(panels); ++k) {
    raster.clip(origin(k), options.panel_width, options.panel_height);
    const Painter painter(panels[k].surface, camera,
                          origin(k) + Vec3{options.panel_width / 2.0, options.panel_height / 2.0, 0});
    painter.faces(raster);
    painter.edges(raster, options.edges);
  }
  raster.clip({}, 1e9, 1e9);
  raster.shade_hollows(0.025 * std::min(options.panel_width, options.panel_height));
  for (int k = 0; k < std::ssize(panels); ++k)
    raster.label(panels[k].label, origin(k)[0] + 10, origin(k)[1] + 8, 1.5, {0.08, 0.08, 0.09});
  return raster.png();
}

}  // namespace cleave::io
