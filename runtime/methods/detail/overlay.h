/// \file
/// Making pieces agree on their common faces. A later crack splits a face on one side only, and an artist's pieces may
/// each have their own triangles.
#pragma once

#include <optional>

#include "mesh/surface.h"

namespace cleave::detail {

struct Overlay {
  /// Labelled with the number of their piece. Every piece is closed.
  Surface faces;
  /// For each triangle, the one that has its corners the other way round, or abi::none on the exterior.
  std::vector<std::uint32_t> twins;
  /// For each edge, as mesh::opposite_edges() has them, the next through the piece's material.
  std::vector<std::uint32_t> opposites;
};

/// Nothing if the pieces do not close up again, whatever gap up to a 30,000th of their size is ignored.
std::optional<Overlay> overlay(const std::vector<Surface>& pieces);

}  // namespace cleave::detail
