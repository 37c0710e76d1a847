/// \file
/// The modified strength psi of Chen 2014, section 4.2. It is low where a crack is likely: where the material is weak,
/// and the stress was high. The stress is not known, but it is taken to be highest at the coarse cracks:
///
///     psi(x) = psi_0 + zeta(x) / max(zeta) + w (d(x) / s)^2,
///
/// where zeta is the material's strength, d the distance from the coarse cracks, s the size of the strength's features
/// and w the weight of the stress. The small constant psi_0 keeps psi positive, or a crack would grow without end.
#pragma once

#include "mesh/triangle_tree.h"
#include "physics/field.h"

namespace cleave::detail {

struct StrengthSample {
  double value = 0;  // no unit
  Vec3 gradient{};   // 1/m
};

/// Psi, sampled on a grid around the coarse cracks.
class ModifiedStrength {
 public:
  /// `feature_size` is s, in m, and `stress_weight` is w. A strength that is negative or not finite counts as 0.
  ModifiedStrength(const physics::Field& strength, const mesh::TriangleTree& coarse_cracks, double feature_size,
                   double stress_weight);

  /// The gradient is the mean over a Gaussian pyramid (section 4.3), so that a crack feels weak places from afar and
  /// does not stop at the nearest small one.
  StrengthSample operator()(const Vec3& point) const;

 private:
  using Node = std::array<float, 4>;  // the value, and then the gradient times the spacing

  Vec3 origin_{};                      // m: the place of the first node
  double spacing_ = 0;                 // m
  std::array<std::size_t, 3> size_{};  // nodes along each axis
  std::vector<Node> nodes_;
};

}  // namespace cleave::detail
