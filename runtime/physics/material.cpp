#include "physics/material.h"

#include <algorithm>
#include <array>

namespace cleave::physics {

std::span<const NamedMaterial> named_materials() {
  // Young's modulus (Pa), Poisson's ratio, density (kg/m^3), strength (Pa) and toughness (Pa m^0.5).
  static constexpr std::array<NamedMaterial, 7> materials{{
      {"ceramic", {7e10, 0.22, 2400, 4e7, 1.2e6}},
      {"cloth", {2e5, 0.3, 300, 6e4, std::nullopt}},
      {"concrete", {2.5e10, 0.2, 2300, 3e6, 5.5e5}},
      {"glass", {7e10, 0.22, 2500, 5e7, 7.5e5}},
      {"pmma", {3.1e9, 0.35, 1190, 7e7, 1.2e6}},
      {"rubber", {2e6, 0.48, 1100, 2e6, std::nullopt}},
      {"stone", {5e10, 0.25, 2700, 1e7, 1.5e6}},
  }};
  return materials;
}

Material named(std::string_view name) {
  return std::ranges::find(named_materials(), name, &NamedMaterial::name)->material;
}

}  // namespace cleave::physics
