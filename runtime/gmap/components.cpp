#include <algorithm>
#include <utility>

#include "gmap/storage.h"
#include "gmap/winding.h"

namespace cleave {
namespace {

using gmap_internal::CellTable;
using gmap_internal::ColumnStore;
using gmap_internal::Storage;

/// `numbers` gives each dart's place in its component.
GMap copy_part(const Storage& whole, std::span<const std::uint32_t> darts, std::span<const std::uint32_t> numbers,
               const std::vector<bool>& is_forward) {
  GMap map(whole.dimension);
  Storage& part = Storage::of(map);
  part.catalogue = whole.catalogue;

  // The links, renumbered.
  part.append(darts.size());
  std::uint32_t* link = part.links;
  for (const std::uint32_t dart : darts) {
    for (std::size_t i = 0; i < whole.stride(); ++i) *link++ = numbers[whole.links[dart * whole.stride() + i]];
  }
  for (std::uint32_t k = 0; k < darts.size(); ++k) part.marks[k] = is_forward[darts[k]] ? abi::mark_forward : 0;

  // The cells, numbered as their darts come.
  std::vector<std::vector<std::uint32_t>> sources;  // for each table, the old cell of each new one
  std::vector<std::uint32_t> labels(darts.size());
  for (const auto& table : whole.tables) {
    std::vector<std::uint32_t>& cells = sources.emplace_back();
    std::vector<std::uint32_t> new_cells(table->slots, abi::none);
    for (std::size_t k = 0; k < darts.size(); ++k) {
      const std::uint32_t cell = table->index[darts[k]];
      if (new_cells[cell] == abi::none) {
        new_cells[cell] = cells.size();
        cells.push_back(cell);
      }
      labels[k] = new_cells[cell];
    }
    part.add_table(table->orbit, labels);
  }

  // The values of those cells.
  for (const ColumnStore* column : whole.columns) {
    const auto table = std::ranges::find(part.tables, column->embedding.orbit, &CellTable::orbit);
    const ColumnStore& copy = *part.columns.emplace_back(&(*table)->add_column(column->embedding));
    const std::vector<std::uint32_t>& cells = sources[table - part.tables.begin()];
    for (std::uint32_t k = 0; k < cells.size(); ++k)
      std::memcpy(copy.value(k), column->value(cells[k]), copy.value_size());
  }
  return map;
}

}  // namespace

std::vector<GMap> components_of(const GMap& map) {
  const gmap_internal::Winding winding = gmap_internal::wind(map);
  const std::vector<std::uint32_t>& labels = winding.component;
  std::vector<std::vector<std::uint32_t>> darts;
  std::vector<std::uint32_t> numbers(labels.size());
  for (std::uint32_t dart = 0; dart < labels.size(); ++dart) {
    if (labels[dart] == abi::none) continue;
    if (labels[dart] == darts.size()) darts.emplace_back();
    numbers[dart] = darts[labels[dart]].size();
    darts[labels[dart]].push_back(dart);
  }

  std::vector<GMap> parts;
  parts.reserve(darts.size());
  for (const std::vector<std::uint32_t>& part : darts)
    parts.push_back(copy_part(Storage::of(map), part, numbers, winding.starts_edge));
  return parts;
}

}  // namespace cleave
