/// \file
/// Factors on a material's strength or toughness that vary from place to place.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "cleave/gmap.h"

namespace cleave::physics {

/// Of a point in a body's rest frame. It is safe on any thread.
using Field = std::function<double(const Vec3&)>;

/// docs/materials.md describes each pattern.
struct Pattern {
  std::string name;
  double size = 1;     // m: of a layer, grain, ring or vein; a brick's height
  Vec3 axis{0, 1, 0};  // across layers and courses, and along a tree's trunk
  Vec3 origin{};       // m
  std::uint64_t seed = 1;
};

/// In alphabetical order.
std::vector<std::string_view> pattern_names();

/// 0 at the weakest places, and 1 at the strongest.
Field make_pattern(const Pattern& pattern);

/// By central differences.
Vec3 gradient(const Field& field, const Vec3& point, double step);

}  // namespace cleave::physics
