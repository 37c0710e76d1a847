#include "mesh/selection.h"

#include <memory>

#include "mesh/conversion.h"
#include "mesh/export_map.h"

namespace cleave::mesh {

std::vector<bool> wholly_selected(const GMap& map, const std::vector<bool>& darts, Orbit orbit) {
  const std::vector<std::uint32_t> cell_of = map.label_cells(orbit);
  const std::vector<Dart> all = map.darts();

  std::vector<bool> is_whole(map.slot_count(), true);
  for (const Dart dart : all) {
    if (!darts[dart.index]) is_whole[cell_of[dart.index]] = false;
  }

  std::vector<bool> selected(map.slot_count(), false);
  for (const Dart dart : all) selected[dart.index] = is_whole[cell_of[dart.index]];
  return selected;
}

PointTest cell_test(const GMap& map, const std::vector<bool>& darts) {
  // The selection goes through the export as a field.
  constexpr const char* name = "selected";
  GMap marked = map;
  if (marked.find_embedding(name)) marked.remove_embedding(name);
  marked.add_embedding({name, ValueType::Int, Orbit::cell(map.dimension())});
  const Column<std::int64_t> marks = marked.column<std::int64_t>(name);
  for (const Dart dart : marked.darts()) marks[dart] = static_cast<std::int64_t>(darts[dart.index]);

  const CellList cells = export_map(marked);
  const auto finder = std::make_shared<const CellFinder>(cells);
  return [finder, selected = find_ints(cells.cell_data, name)->values](const Vec3& point) {
    return selected[(*finder)(point)] != 0;
  };
}

}  // namespace cleave::mesh
