/// \file
/// What all pieces of one body share.
#pragma once

#include "mesh/triangle_tree.h"
#include "methods/bem/settings.h"
#include "physics/piece.h"

namespace cleave::bem {

/// On one face of the body as it was given.
struct Condition {
  Vec3 traction{};
  std::optional<Vec3> displacement;
  bool operator==(const Condition&) const = default;
};

struct Model {
  physics::Substance substance;
  Settings settings;
  CompiledModule module;
  Kernels kernels;

  /// Its labels number the conditions, of which the first is that of a free face.
  std::shared_ptr<const mesh::TriangleTree> skin;
  std::vector<Condition> conditions;

  double volume = 0, area = 0;       // m^3, m^2
  std::size_t triangles = 0;         // of the whole body's coarse surface
  double crack_edge = 0, voxel = 0;  // m: r_c and r_f

  const physics::Material& material() const { return substance.material; }
  /// In m/s: Rayleigh's, which no crack outruns.
  double crack_speed() const {
    const double poisson = material().poisson;
    return std::sqrt(material().mu() / material().density) * (0.862 + 1.14 * poisson) / (1 + poisson);
  }
  int substeps() const { return static_cast<int>(std::ceil(crack_edge / voxel - 1e-9)); }
};

}  // namespace cleave::bem
