#pragma once

#include <optional>
#include <span>

#include "math/bounds.h"

namespace cleave::rigid {

/// A solid, as far as tunnelling goes.
struct Mover {
  math::Bounds box;
  Vec3 velocity{};
  double thickness = 0;  // m: volume over area
  std::size_t family = 0;
  bool is_large = false;
  std::optional<Vec3> plane;  // the normal of a half space, whose border passes through box.low
};

/// The longest step, up to `longest`, in which no large solid and one of another family get deep into each other.
double safe_step(std::span<const Mover> movers, double longest);

}  // namespace cleave::rigid
