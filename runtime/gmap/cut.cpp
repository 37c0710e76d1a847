/// \file
/// The commonest case of repair.cpp, as in unsewing: a cell has been cut in one place, and falls into two or not at
/// all.
#include <algorithm>
#include <array>
#include <bit>
#include <utility>

#include "gmap/cell_values.h"
#include "gmap/storage.h"

namespace cleave::gmap_internal {
namespace {

/// Searches from both sides in turn, until they meet or one runs out. Visited darts lend their cell index to say which
/// side has them. Whether a neighbour is new cannot be predicted, so the loop does not branch on it.
template <std::size_t Rank>
void cut(CellTable& table, const std::array<int, Rank>& dimensions, const std::uint32_t* ends) {
  const std::uint32_t* links = table.storage->links;
  const std::size_t stride = table.storage->stride();
  std::uint32_t* index = table.index;
  const std::uint32_t cell = index[ends[0]];

  // Each side starts from one end of the cut.
  std::array<std::uint32_t*, 2> found{};
  std::array<std::size_t, 2> count{1, 1};
  for (const std::uint32_t side : {0, 1}) {
    if (table.fronts[side].size() <= table.sizes[cell]) table.fronts[side].resize(std::size_t{2} * table.sizes[cell]);
    found[side] = table.fronts[side].data();
    index[found[side][0] = ends[side]] = abi::borrowed | side;
  }

  bool met = false;
  const auto expand = [&](std::uint32_t side, std::size_t next) {
    const std::uint32_t* row = links + found[side][next] * stride;
    for (const int dimension : dimensions) {
      const std::uint32_t neighbour = found[side][count[side]] = row[dimension];
      const std::uint32_t owner = std::exchange(index[neighbour], abi::borrowed | side);
      count[side] += static_cast<std::size_t>(owner == cell);
      met |= owner == (abi::borrowed | (side ^ 1U));
    }
  };
  std::size_t next = 0;
  for (; !met && next < count[0] && next < count[1]; ++next) {
    expand(0, next);
    expand(1, next);
  }

  // If they never met, the side that ran out is a whole piece, and becomes a new cell.
  std::array<std::uint32_t, 2> cells{cell, cell};
  if (!met) {
    const std::size_t whole = next == count[0] ? 0 : 1;
    cells[whole] = table.new_cell(count[whole]);
    table.sizes[cell] -= count[whole];
    const std::array halves{Parent{cell, 2}};
    combine_parents(table, cells[whole], halves);
    combine_parents(table, cell, halves);
  }

  // Give the borrowed indices back.
  for (const std::size_t side : {0, 1}) {
    for (const std::uint32_t dart : std::span(found[side], count[side])) index[dart] = cells[side];
  }
}

template <std::size_t Rank>
void cut_all(CellTable& table, std::span<const std::uint32_t> pairs) {
  std::array<int, Rank> dimensions{};
  std::uint32_t bits = table.orbit.bits;
  for (int& dimension : dimensions) {
    dimension = std::countr_zero(bits);
    bits &= bits - 1;
  }

  for (std::size_t k = 0; k < pairs.size(); k += 2) cut(table, dimensions, &pairs[k]);
}

}  // namespace
}  // namespace cleave::gmap_internal

std::uint32_t cleave::abi::cleave_cut_cells(Cells* cells, const std::uint32_t* pairs, std::int64_t count) {
  auto& table = static_cast<gmap_internal::CellTable&>(*cells);
  const std::span darts(pairs, 2 * count);

  // Two cuts in one cell need the general repair.
  bool apart = true;
  for (std::size_t k = 0; k < darts.size(); k += 2)
    apart &= std::exchange(table.notes[table.index[darts[k]]], 0) == none;
  for (std::size_t k = 0; k < darts.size(); k += 2) table.notes[table.index[darts[k]]] = none;
  if (!apart) return 0;

  constexpr std::array by_rank{gmap_internal::cut_all<1>, gmap_internal::cut_all<2>, gmap_internal::cut_all<3>,
                               gmap_internal::cut_all<4>};
  by_rank[std::popcount(table.orbit.bits) - 1](table, darts);
  return 1;
}
