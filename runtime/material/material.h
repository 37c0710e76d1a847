/// \file
/// Isotropic elastic materials, and those that a scene can name.
#pragma once

#include <optional>
#include <span>
#include <string_view>

namespace cleave::material {

struct Material {
  double young = 0;                 // Pa
  double poisson = 0.3;             // no unit
  double density = 0;               // kg/m^3
  double strength = 0;              // Pa, in tension
  std::optional<double> toughness;  // Pa m^0.5, the critical K_I
};

struct NamedMaterial {
  std::string_view name;
  Material material;
};

/// In alphabetical order.
std::span<const NamedMaterial> named_materials();

}  // namespace cleave::material
