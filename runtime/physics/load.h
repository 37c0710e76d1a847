/// \file
/// What holds, moves or pulls a part of a body, whether that tears or breaks.
#pragma once

#include "physics/region.h"

namespace cleave::physics {

enum class LoadKind { Displacement, Velocity, Traction };

/// Where a load acts. It is given by darts, so it stays with the right cells when a vertex splits.
struct LoadPoint {
  Dart dart;
  double area = 0;  // m^2: this dart's part of the surface under a traction
};

struct Load {
  std::string place;  // "file:line:column", for messages
  Region region;
  LoadKind kind = LoadKind::Displacement;
  Vec3 value{};                   // m, m/s or Pa
  double ramp = 0;                // s: on a body that tears, the value rises smoothly from zero over this time
  std::vector<LoadPoint> points;  // empty until placed_on() has seen the body's mesh

  bool is_traction() const { return kind == LoadKind::Traction; }
};

/// Gives the load its points on a map in its rest frame. A displacement or a velocity takes every dart of the region's
/// vertices. A traction takes the region's outer faces or, on a sheet where there are none, its border edges times
/// `thickness`. Throws InputError if that is nothing.
Load placed_on(const GMap& map, Load load, double thickness);

}  // namespace cleave::physics
