/// \file
/// Shortens a step so that nothing tunnels. Contacts are found only between steps, so in a long one a fast body could
/// pass right through a thin one.
#pragma once

#include <optional>
#include <span>

#include "math/bounds.h"

namespace cleave::rigid {

/// All that the test for tunnelling knows of a body. Its spin is ignored.
struct MovingBox {
  math::Bounds box;      // m, in the world
  Vec3 velocity{};       // m/s
  double thickness = 0;  // m: its volume over its area
  std::size_t parent_body = 0;
  bool is_large = false;      // two bodies are tested only if one of them is large
  std::optional<Vec3> plane;  // the outward normal of a half space, whose border passes through box.low
};

/// The longest step, up to `longest` seconds, in which no large body gets deep into another body or a half space.
/// Pieces of the same parent body are not tested against each other.
double safe_step(std::span<const MovingBox> bodies, double longest);

}  // namespace cleave::rigid
