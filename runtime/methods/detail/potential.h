/// \file
/// The modified strength psi of Chen 2014, section 4.2, whose integral a crack makes as small as it can.
#pragma once

#include "mesh/triangle_tree.h"
#include "physics/field.h"

namespace cleave::detail {

struct Sample {
  double value = 0;
  Vec3 gradient{};  // 1/m
};

/// The strength, less a stress that falls with the square of the distance from the coarse crack. A constant keeps it
/// positive, or the surface would grow without end.
class Potential {
 public:
  /// `size` is that of the strength's features, in m. At that distance the stress has fallen by `stress_weight`, where
  /// the greatest strength is 1.
  Potential(const physics::Field& strength, const mesh::TriangleTree& cracks, double size, double stress_weight);

  /// The gradient is the mean over a Gaussian pyramid, so that a crack feels weak places from afar.
  Sample operator()(const Vec3& point) const;

 private:
  using Counts = std::array<std::size_t, 3>;
  using Node = std::array<float, 4>;  // the value, and the gradient in units of the spacing

  Vec3 origin_{};
  double spacing_ = 0;
  Counts counts_{};
  std::vector<Node> nodes_;
};

}  // namespace cleave::detail
