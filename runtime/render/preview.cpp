#include <fmt/core.h>

#include "mesh/conversion.h"
#include "render/animation.h"
#include "system/parallel.h"

namespace cleave::render {
namespace {

constexpr std::size_t most_panels = 6;
constexpr double wide_scene = 5;  // its width over its height and its depth

/// A wide scene gets wide panels, and few panels are large.
PictureOptions layout_for(const std::vector<Panel>& panels) {
  const mesh::CellList& first = panels[0].surface;
  math::Bounds box;
  for (std::size_t cell = 0; cell < first.size(); ++cell) {
    if (first.components[cell] < scenery) box.add(first.points[first.corners(cell)[0]]);
  }

  const Vec3 extent = box.high - box.low;
  if (extent[0] > wide_scene * std::max(extent[1], extent[2]))
    return {.panel_width = 900, .panel_height = 290, .columns = 2, .edges = false};
  return {.panel_width = 600, .panel_height = panels.size() > 3 ? 440 : 800, .edges = false};
}

}  // namespace

mesh::CellList everything_in(std::span<const Actor> actors, std::size_t frame) {
  mesh::CellList all;
  for (const Actor& actor : actors) {
    if (!actor.is_in(frame)) continue;
    mesh::CellList own = mesh::to_cells(actor.surface, "crack");
    if (actor.poses.empty()) {
      own.points = actor.shapes[frame - actor.first_frame];
    } else {
      std::ranges::transform(own.points, own.points.begin(), actor.poses[frame - actor.first_frame]);
    }
    own.components.assign(own.size(), actor.colour);
    mesh::append(all, own);
  }
  return all;
}

std::string draw_preview(const Animation& animation, const std::vector<std::string>& labels) {
  const std::size_t count = std::min(animation.times.size(), most_panels);
  std::vector<Panel> panels(count);
  system::parallel_for(count, [&](std::size_t k) {
    // Evenly from the first frame to the last, rounded up.
    const std::size_t frame = count == 1 ? 0 : (k * (animation.times.size() - 1) + count - 2) / (count - 1);
    panels[k] = {everything_in(animation.actors, frame),
                 labels.empty() ? fmt::format("t = {:.3g} s", animation.times[frame]) : labels[frame]};
  });
  return draw_png(panels, layout_for(panels));
}

}  // namespace cleave::render
