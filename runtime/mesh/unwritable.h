/// \file
/// The places of a valid map that no mesh file can hold. Such a file lists each cell by its vertices, and reading it
/// sews the two cells that have a facet's vertices in common. A map can tell more apart than that.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "cleave/gmap.h"

namespace cleave::mesh {

enum class Flaw {
  FaceWithVertexTwice,
  VolumeWithVertexTwice,
  ShortFace,  // of one or two sides
  RepeatedFace,
  RepeatedVolume,
  DoubledEdge,  // of a surface, or within one volume
  OpenFace,
  OpenVolume,  // unless the whole map is a surface
  Crack,       // two free facets on the same vertices, which reading would sew
};

struct UnwritablePlaces {
  Flaw flaw = Flaw::FaceWithVertexTwice;
  std::size_t count = 0;
  Dart face;  // at one of them
};

/// An entry for each flaw that the map has, in the order of Flaw. With `boundary_only`, a solid is judged as the
/// surface of its free faces. Takes time about linear in the number of darts.
std::vector<UnwritablePlaces> find_unwritable(const GMap& map, bool boundary_only = false);

/// As in "faces of fewer than three sides: 2, such as at the face with the corners (0, 0, 0), (1, 0, 0)".
std::string describe(const GMap& map, const UnwritablePlaces& places);

}  // namespace cleave::mesh
