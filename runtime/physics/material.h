/// \file
/// Isotropic elastic materials, and those that a scene can name.
#pragma once

#include <optional>
#include <span>
#include <string_view>

#include "math/matrix.h"

namespace cleave::physics {

struct Material {
  double young = 0;                 // Pa
  double poisson = 0.3;             // no unit
  double density = 0;               // kg/m^3
  double strength = 0;              // Pa, in tension
  std::optional<double> toughness;  // Pa m^0.5, the critical K_I

  // Lame's constants, in Pa.
  double mu() const { return young / (2 * (1 + poisson)); }
  double lambda() const { return 2 * mu() * poisson / (1 - 2 * poisson); }
  /// Hooke's law, for the gradient of a small displacement.
  Mat3 stress(const Mat3& gradient) const {
    return mu() * (gradient + transposed(gradient)) + lambda() * trace(gradient) * identity;
  }
};

struct NamedMaterial {
  std::string_view name;
  Material material;
};

/// In alphabetical order.
std::span<const NamedMaterial> named_materials();
/// One of those.
Material named(std::string_view name);

}  // namespace cleave::physics
