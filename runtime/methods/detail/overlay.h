/// \file
/// Makes pieces agree on the triangles of their common faces, so that they can be sewn into one map. They need not at
/// first: a later crack splits a face on one side only, and an artist's pieces may each have their own triangles.
#pragma once

#include <optional>

#include "mesh/surface.h"

namespace cleave::detail {

/// The triangles of all the pieces, and how they are joined. That cannot be told from their points alone, since the two
/// sides of a slit have the same ones.
struct Overlay {
  /// Labelled with the number of their piece. Every piece is closed.
  Surface faces;
  /// For each triangle, the one across the crack: if this is (a, b, c), that is (a, c, b). On the exterior, abi::none.
  std::vector<std::uint32_t> twins;
  /// For each edge, the one that it is sewn to in the same piece. Edge 3 t + k runs from corner k of triangle t to the
  /// next corner.
  std::vector<std::uint32_t> opposites;
};

/// Takes closed pieces that lie where they were cut. Gaps of up to about a 30,000th of their whole size are ignored.
/// Returns nothing if the pieces are not closed again once their common faces have been divided alike.
std::optional<Overlay> overlay(const std::vector<Surface>& pieces);

}  // namespace cleave::detail
