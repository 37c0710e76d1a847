/// \file
/// What all pieces of one body share: its material, its loads and its two resolutions.
#pragma once

#include "mesh/triangle_tree.h"
#include "methods/bem/settings.h"
#include "physics/piece.h"

namespace cleave::bem {

/// The boundary condition on a face. A displacement, if there is one, takes the place of the traction.
struct Condition {
  Vec3 traction{};                   // Pa
  std::optional<Vec3> displacement;  // m
  bool operator==(const Condition&) const = default;
};

struct Model {
  physics::Substance substance;
  Settings settings;
  CompiledModule module;  // rules/bem.clv, or the user's own
  Kernels kernels;

  /// The surface of the body as it was given. Each triangle's label is the number of its condition.
  std::shared_ptr<const mesh::TriangleTree> skin;
  /// The first is that of a free face.
  std::vector<Condition> conditions;

  double volume = 0;          // m^3, of the whole body
  double area = 0;            // m^2, of the whole body
  std::size_t triangles = 0;  // of the whole body's coarse surface
  double crack_edge = 0;      // m: the coarse resolution of cracks, which is Hahn's r_c
  double voxel = 0;           // m: the fine resolution, his r_f

  const physics::Material& material() const { return substance.material; }
  /// Whether any face has a condition other than the free one.
  bool has_loads() const { return conditions.size() > 1; }

  /// In m/s: the speed of Rayleigh waves, which no crack outruns. By the usual fit it is c_s (0.862 + 1.14 nu) / (1 +
  /// nu), where c_s is the speed of shear waves and nu is Poisson's ratio.
  double crack_speed() const {
    const double shear_wave_speed = std::sqrt(material().mu() / material().density);
    const double poisson = material().poisson;
    return shear_wave_speed * (0.862 + 1.14 * poisson) / (1 + poisson);
  }

  /// A step moves a front by up to `crack_edge`, in this many substeps of up to a voxel.
  int substeps() const {
    constexpr double rounding_error = 1e-9;  // must not add a substep to a ratio that is whole
    return static_cast<int>(std::ceil(crack_edge / voxel - rounding_error));
  }
};

}  // namespace cleave::bem
