/// \file
/// Triangles and tetrahedra among the cells of a map.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "cleave/gmap.h"

namespace cleave::mesh {

/// A dart at each vertex of the cell, in the order that the dart lists them; nothing unless the cell is a simplex.
/// A triangle repeats its last.
std::optional<std::array<Dart, 4>> simplex_corners(const GMap& map, Dart dart);

struct Spread {
  double least = 0, mean = 0, most = 0;
};

struct Quality {
  /// Of each simplex, in degrees: a tetrahedron's smallest dihedral angle, a triangle's smallest angle.
  std::optional<Spread> smallest_angle;
  /// The number of edges at each vertex.
  std::optional<Spread> valence;
};
Quality measure_quality(const GMap& map);

}  // namespace cleave::mesh
