/// \file
/// What one step did to a mesh, told from positions and windings alone. Nothing here asks how the rule was compiled.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "cleave/gmap.h"

namespace cleave::verify {

/// Whether the map has `position`, a vec3 on each vertex.
bool has_positions(const GMap& map);

/// Whether every link that is not a loop joins a forward dart to a backward one.
bool is_oriented(const GMap& map);

/// 1 if each face of a closed surface points away from the mean of its vertices, -1 if each points towards it, else 0.
int facing(const GMap& map);

/// A face of a surface or a volume of a solid, as a fan of simplices around its centre.
struct PlacedCell {
  std::vector<Dart> darts;
  std::vector<std::array<Vec3, 4>> simplices;  // the centre comes first; a triangle leaves the last point unused
  Vec3 extent{};                               // a face's area along its normal, or a volume's signed measure along x
};

/// The cells that a step took away, and those that it made.
struct Replacement {
  std::vector<PlacedCell> old_cells, new_cells;
  std::optional<Vec3> turned;  // the centre of a new cell that points against the old one in which it lies
};

/// Nothing unless the step keeps the geometry: no vertex moves, and the new cells fill just what the old ones did.
/// `after` must be a rewritten copy of `before`, and both must have positions.
std::optional<Replacement> replacement_in_place(const GMap& before, const GMap& after);

}  // namespace cleave::verify
