#include "simulation/memory_need.h"

#include <algorithm>

namespace cleave::simulation {
namespace {

using system::Footprint;

// All figures are bytes for each dart, resident and in addresses. They were measured on generated bodies of 250,000
// darts or more, with the standard rules.

/// A body that tears keeps its map and the tables of its interactions. Making its mesh passes.
constexpr MemoryNeed sheet_need{{460, 950}, {60, 150}};
constexpr MemoryNeed soft_solid_need{{270, 600}, {50, 130}};
/// Beyond that, where a cell is cut into simplices.
constexpr Footprint cut_polygon_need{520, 280}, cut_polyhedron_need{2100, 2600};

/// A brittle solid keeps little more than its map. The analysis of one impact passes.
constexpr MemoryNeed fem_need{{50, 150}, {380, 770}};
constexpr MemoryNeed sph_need{{45, 120}, {1100, 2300}};

/// Of a surface that moves as a whole, and of the solid that was generated for it.
constexpr MemoryNeed surface_need{{10, 10}, {100, 250}};
constexpr Footprint generated_solid_need{35, 100};

/// For each body, whatever its size.
constexpr Footprint need_of_any_body{30e3, 30e3};

MemoryNeed need_of_method(const scene::Body& body, const MeshSize& size) {
  if (body.method == scene::Method::Fem) return size.darts * fem_need;
  if (body.method == scene::Method::Sph) return size.darts * sph_need;

  if (!body.is_soft()) {
    const MemoryNeed need = size.darts * surface_need;
    return {need.kept, larger_of(need.passing, size.solid_darts * generated_solid_need)};
  }

  const bool is_sheet = size.dimension == 2;
  MemoryNeed need = size.darts * (is_sheet ? sheet_need : soft_solid_need);
  if (is_cut_into_simplices(body))
    need.kept = need.kept + size.non_simplex_darts * (is_sheet ? cut_polygon_need : cut_polyhedron_need);
  return need;
}

}  // namespace

MemoryNeed memory_need(const scene::Body& body, const MeshSize& size) {
  const MemoryNeed need = need_of_method(body, size);
  return {need.kept + need_of_any_body, need.passing};
}

bool is_cut_into_simplices(const scene::Body& body) {
  const std::optional<std::vector<std::string>>& chosen = body.tearing.interactions;
  return chosen ? std::ranges::count(*chosen, "corotational") > 0 : body.method == scene::Method::Corotational;
}

}  // namespace cleave::simulation
