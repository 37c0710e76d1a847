/// \file
/// Approximate convex hulls of point clouds, and their measures. Every function takes at least one point.
#pragma once

#include <vector>

#include "math/matrix.h"

namespace cleave::rigid {

struct PrincipalAxes {
  Vec3 centre{};              // m: the mean c of the points
  math::Eigensystem scatter;  // of the sum over the points p of (p - c) (p - c)^T
};
PrincipalAxes principal_axes(const std::vector<Vec3>& points);

/// At most `count` of the points, whose hull is nearly that of them all. They are spread as well over a needle or a
/// plate as over a ball.
std::vector<Vec3> extreme_points(const std::vector<Vec3>& points, std::size_t count);

/// In m^3. It is a little too small, since the hull is that of some extreme points.
double hull_volume(const std::vector<Vec3>& points);

/// How far a surface is from being convex.
struct Concavity {
  double depth = 0;  // m: the greatest distance of one of its points below the surface of its hull
  Vec3 point{};      // the one that lies so deep
};
Concavity concavity_of(const std::vector<Vec3>& surface_points);

}  // namespace cleave::rigid
