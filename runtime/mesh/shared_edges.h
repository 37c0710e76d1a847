/// \file
/// Telling apart the closed bodies that meet at an edge of a surface.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "cleave/gmap.h"

namespace cleave::mesh {

/// Polygons whose sides are numbered polygon by polygon.
struct PolygonSides {
  std::span<const Vec3> points;
  std::span<const std::uint32_t> starts;  // each polygon's first side, and the end
  std::span<const std::uint32_t> tails;   // the point at the start of each side
  std::vector<std::uint32_t> twins;       // the side that each is sewn to, or abi::none
};

/// The sides that lie on one edge, where there are more than two. None of them has a twin yet.
using SharedEdge = std::vector<std::uint32_t>;
using SidePairs = std::vector<std::array<std::uint32_t, 2>>;

/// For each edge, the pairs of its sides that close the bodies there. They take in all its sides, or none if something
/// else meets there, such as a fin, a wall between two rooms, or sheets that cross.
std::vector<SidePairs> pair_shared_edges(const PolygonSides& sides, std::span<const SharedEdge> edges);

}  // namespace cleave::mesh
