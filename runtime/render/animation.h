/// \file
/// What there is to see in a run, frame by frame.
#pragma once

#include <string>

#include "mesh/surface.h"
#include "render/picture.h"

namespace cleave::render {

/// A piece, for as long as it keeps its triangles.
struct Actor {
  std::string name;
  Surface surface;           // in its rest frame, with the labels of a piece
  std::uint32_t colour = 0;  // a number in the palette, or `scenery`
  std::size_t first_frame = 0;
  // One of these two has an entry for each frame in which it is there.
  std::vector<Pose> poses;
  std::vector<std::vector<Vec3>> shapes;

  std::size_t frames() const { return poses.size() + shapes.size(); }
  bool is_in(std::size_t frame) const { return frame >= first_frame && frame < first_frame + frames(); }
};

struct Animation {
  std::vector<double> times;  // s
  std::vector<Actor> actors;
};

/// Where they are in one frame, with `crack` on the faces and their colours as components.
mesh::CellList everything_in(std::span<const Actor> actors, std::size_t frame);

/// The bytes of a binary glTF file. Each actor is a node, whose scale is zero while it is not there.
std::string write_glb(const Animation& animation);

/// A page that plays those bytes, with all that it needs inside it.
std::string write_html(std::string_view glb);

/// The bytes of a PNG of up to six moments.
std::string draw_preview(const Animation& animation, const std::vector<std::string>& labels = {});

}  // namespace cleave::render
