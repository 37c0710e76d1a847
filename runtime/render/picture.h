/// \file
/// Shaded pictures, drawn with no display.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "mesh/cell_list.h"

namespace cleave::render {

/// Faces that meet at a sharper angle are not smoothed together.
inline constexpr double crease_cosine = 0.75;

/// The components from this one up are drawn in grey, and the camera takes no notice of them.
inline constexpr std::uint32_t scenery = abi::none - 1, ground = abi::none;

inline constexpr std::uint32_t palette_size = 10;

/// In linear RGB. The faces of a crack are paler.
Vec3 colour_of(std::uint32_t component, bool is_crack);

struct Panel {
  /// Polygons. Unless they have materials or colours of their own, each number in `components` has a colour, and a
  /// field `crack` may mark some. They are shaded with their own normals, if they have them.
  mesh::CellList surface;
  std::string label;
};

struct PictureOptions {
  int panel_width = 900, panel_height = 900;
  int columns = 3;
  /// From the subject towards the viewer, with y up. Absent: from the front, a little above and to the right, or
  /// facing the first panel if that is flat.
  std::optional<Vec3> view;
  /// Absent: drawn where the faces are large enough to show them. Borders are always drawn.
  std::optional<bool> edges;
  /// Is told of textures that cannot be drawn.
  Warn warn = print_warning;
};

/// The bytes of a PNG of one or more panels in rows, all through one camera.
std::string draw_png(const std::vector<Panel>& panels, const PictureOptions& options = {});

}  // namespace cleave::render
