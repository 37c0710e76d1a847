#include "mesh/outside.h"

#include "gmap/storage.h"
#include "gmap/winding.h"

namespace cleave::mesh {

void turn_outside_out(GMap& map, const CellList& mesh, std::span<const std::pair<Dart, std::uint32_t>> cells,
                      Defects& defects) {
  gmap_internal::Storage& storage = gmap_internal::Storage::of(map);
  const int top = map.dimension();

  // The darts of one cell lie together.
  for (std::size_t k = 0; top == 3 && k < cells.size(); ++k) {
    if (signed_measure(mesh, cells[k].second) >= 0) continue;
    defects.note_cell("inverted cells", cells[k].second);

    const std::uint32_t end = k + 1 < cells.size() ? cells[k + 1].first.index : storage.slots;
    for (std::uint32_t dart = cells[k].first.index; dart < end; ++dart) storage.marks[dart] ^= abi::mark_forward;
  }

  // Each cell agrees with itself, so only the links between cells need a look.
  for (std::uint32_t dart = 0; dart < storage.slots; dart += 2) {
    const std::uint32_t across = map.alpha(top, {dart}).index;
    if (across == dart || storage.marks[across] != storage.marks[dart]) continue;
    gmap_internal::orient(storage, gmap_internal::Vote::Majority);
    return;
  }
}

}  // namespace cleave::mesh
