#include "render/camera.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "system/parallel.h"

namespace cleave::render {
namespace {

// All of these were chosen by eye.
constexpr double flatness = 0.97;              // a mesh is flat if its area vectors add up to this share of its area
constexpr double flat_tilt = 0.4;              // the weight of the usual view, beside a flat mesh's normal
constexpr double overhead = 0.95;              // the sine of the elevation from which y cannot serve as up
constexpr double spared_share = 0.03;          // of a later panel's area, which may be out of view at each side
constexpr double filled_share = 0.88;          // of a panel's width or height
constexpr double least_extent = 1e-300;        // keeps the scale of a single point finite
constexpr std::size_t sampled_cells = 20'000;  // at most so many decide the extent

/// From above and to the right, but nearly face on for a flat mesh.
Vec3 default_view(const mesh::CellList& mesh) {
  Vec3 facing{};
  double area = 0;
  for (std::size_t cell = 0; cell < mesh.size(); ++cell) {
    if (!mesh.components.empty() && mesh.components[cell] >= scenery) continue;
    const Vec3 vector = mesh::area_vector(mesh.points, mesh.corners(cell));
    facing += (dot(vector, facing) < 0 ? -1 : 1) * vector;
    area += norm(vector);
  }

  const Vec3 usual = normalized({0.5, 0.4, 1});
  if (area == 0 || norm(facing) < flatness * area) return usual;
  return (dot(facing, usual) < 0 ? -1 : 1) * normalized(facing) + flat_tilt * usual;
}

}  // namespace

Camera::Camera(const std::vector<Panel>& panels, const PictureOptions& options) {
  back_ = normalized(options.view ? *options.view : default_view(panels.at(0).surface));
  right_ = normalized(cross(std::abs(back_[1]) < overhead ? Vec3{0, 1, 0} : Vec3{0, 0, -1}, back_));
  up_ = cross(back_, right_);

  math::Bounds seen;
  for (const Panel& panel : panels) seen.add(extent_of(panel.surface, &panel == panels.data() ? 0 : spared_share));
  const auto [low, high] = seen;
  centre_ = 0.5 * (low + high);
  scale_ = filled_share / std::max({(high[0] - low[0]) / options.panel_width, (high[1] - low[1]) / options.panel_height,
                                    least_extent});
}

math::Bounds Camera::extent_of(const mesh::CellList& mesh, double spared) const {
  std::array<std::vector<std::pair<double, double>>, 3> spots;  // a coordinate and its weight
  double total = 0;
  for (std::size_t cell = 0; cell < mesh.size(); cell += 1 + mesh.size() / sampled_cells) {
    if (!mesh.components.empty() && mesh.components[cell] >= scenery) continue;
    const double area = norm(mesh::area_vector(mesh.points, mesh.corners(cell)));
    for (const std::uint32_t corner : mesh.corners(cell)) {
      for (std::size_t k = 0; k < 3; ++k) spots[k].emplace_back(turned(mesh.points[corner])[k], area);
      total += area;
    }
  }

  math::Bounds box;
  system::parallel_for(3, [&](std::size_t k) {
    std::ranges::sort(spots[k]);
    double below = 0;
    for (const auto& [x, weight] : spots[k]) {
      if (spared == 0 || (below + weight >= spared * total && below <= (1 - spared) * total)) {
        box.low[k] = std::min(box.low[k], x);
        box.high[k] = x;
      }
      below += weight;
    }
  });
  return box;
}

}  // namespace cleave::render
