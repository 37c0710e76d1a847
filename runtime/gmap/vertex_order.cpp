#include "gmap/vertex_order.h"

#include <algorithm>
#include <utility>

#include "gmap/storage.h"

namespace cleave::gmap_internal {

void set_vertex_order(GMap& map, std::vector<std::uint32_t> ranks) { Storage::of(map).vertex_ranks = std::move(ranks); }

std::uint64_t vertex_sort_key(const GMap& map, std::uint32_t cell) {
  const std::vector<std::uint32_t>& ranks = Storage::of(map).vertex_ranks;
  const std::uint64_t rank = cell < ranks.size() ? ranks[cell] : abi::none;
  return rank << 32U | cell;
}

std::vector<std::uint32_t> packed_vertex_order(const GMap& map, std::span<const Dart> darts) {
  const Storage& storage = Storage::of(map);
  const CellTable* vertices = storage.find_table(Orbit::vertex(map.dimension()));
  if (storage.vertex_ranks.empty() || vertices == nullptr) return {};

  // Added vertices follow those of the file, in the order of their cells.
  const std::vector<std::uint32_t>& old_ranks = storage.vertex_ranks;
  const std::uint32_t end_rank = std::ranges::max(old_ranks) + 1;

  // The copy numbers its vertices as their first darts come.
  std::vector<std::uint32_t> ranks;
  std::vector<bool> is_listed(vertices->slots, false);
  for (const Dart dart : darts) {
    const std::uint32_t cell = vertices->index[dart.index];
    if (is_listed[cell]) continue;
    is_listed[cell] = true;
    ranks.push_back(cell < old_ranks.size() ? old_ranks[cell] : end_rank + (cell - old_ranks.size()));
  }
  return ranks;
}

}  // namespace cleave::gmap_internal
