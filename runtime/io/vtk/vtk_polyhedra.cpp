#include "io/vtk/vtk_polyhedra.h"

#include <algorithm>
#include <optional>
#include <span>
#include <utility>
#include <vector>

namespace cleave::io {
namespace {

struct PolyhedronSide {
  std::pair<std::uint32_t, std::uint32_t> ends;  // the lower first
  bool runs_up = false;
  std::size_t face = 0;
};

}  // namespace

void wind_polyhedron(mesh::CellList& mesh, std::size_t cell) {
  std::vector<std::span<std::uint32_t>> faces;
  std::vector<PolyhedronSide> sides;
  for (std::size_t at = mesh.starts[cell]; at < mesh.starts[cell + 1]; at += mesh.all_corners[at] + 1) {
    const std::span ring = std::span(mesh.all_corners).subspan(at + 1, mesh.all_corners[at]);
    for (std::size_t k = 0; k < ring.size(); ++k) {
      const std::uint32_t from = ring[k];
      const std::uint32_t to = ring[(k + 1) % ring.size()];
      if (from != to) sides.push_back({std::minmax(from, to), from < to, faces.size()});
    }
    faces.push_back(ring);
  }

  // Two faces clash if they run the same way along their common edge.
  std::ranges::sort(sides, {}, [](const PolyhedronSide& side) { return std::pair(side.ends, side.face); });
  std::vector<std::vector<std::pair<std::size_t, bool>>> neighbours(faces.size());
  for (std::size_t k = 1; k < sides.size(); ++k) {
    if (sides[k - 1].ends != sides[k].ends) continue;
    const bool clashes = sides[k - 1].runs_up == sides[k].runs_up;
    neighbours[sides[k - 1].face].emplace_back(sides[k].face, clashes);
    neighbours[sides[k].face].emplace_back(sides[k - 1].face, clashes);
  }

  // All faces follow the first, and then the volume says whether that one was right.
  std::vector<std::optional<bool>> is_reversed(faces.size());
  is_reversed[0] = false;
  for (std::vector<std::size_t> pending{0}; !pending.empty();) {
    const std::size_t face = pending.back();
    pending.pop_back();
    if (*is_reversed[face]) std::ranges::reverse(faces[face]);
    for (const auto& [other, clashes] : neighbours[face]) {
      if (is_reversed[other].has_value()) continue;
      is_reversed[other] = *is_reversed[face] != clashes;
      pending.push_back(other);
    }
  }

  if (mesh::signed_measure(mesh, cell) >= 0) return;
  for (const std::span<std::uint32_t> ring : faces) std::ranges::reverse(ring);
}

}  // namespace cleave::io
