/// \file
/// The corners and faces of a tetrahedron in a map, from one of its darts.
#pragma once

#include "mesh/surface.h"

namespace cleave::mesh {

/// A dart at each corner, in the order that the dart lists them.
inline std::array<Dart, 4> corner_darts(const GMap& map, Dart t) {
  return {t, map.alpha(0, t), map.alpha(0, map.alpha(1, t)), map.alpha(0, map.alpha(1, map.alpha(2, t)))};
}

/// A dart of the face across from each corner.
inline std::array<Dart, 4> face_darts(const GMap& map, Dart t) {
  return {map.alpha(2, map.alpha(1, map.alpha(0, t))), map.alpha(2, map.alpha(1, t)), map.alpha(2, t), t};
}

inline std::array<Vec3, 4> corner_points(const GMap& map, const Column<const Vec3>& position, Dart t) {
  const auto [a, b, c, d] = corner_darts(map, t);
  return {position[a], position[b], position[c], position[d]};
}

inline double signed_volume(const std::array<Vec3, 4>& t) { return signed_volume(t[0], t[1], t[2], t[3]); }
inline Vec3 centre_of(const std::array<Vec3, 4>& t) { return 0.25 * (t[0] + t[1] + t[2] + t[3]); }

/// A dart of the same cell that lists its corners with a positive volume.
inline Dart upright(const GMap& map, const Column<const Vec3>& position, Dart t) {
  return signed_volume(corner_points(map, position, t)) < 0 ? map.alpha(0, t) : t;
}

/// The lowest dart of each cell that holds a value of the column: map.cells() without the walk.
template <class T>
std::vector<Dart> cells_of(const GMap& map, const Column<T>& column) {
  std::vector<Dart> cells;
  std::vector<char> seen(column.values().size(), 0);
  for (std::uint32_t slot = 0; slot < map.slot_count(); ++slot) {
    if (!map.contains({slot}) || seen[column.cell({slot})] != 0) continue;
    seen[column.cell({slot})] = 1;
    cells.push_back({slot});
  }
  return cells;
}

}  // namespace cleave::mesh
