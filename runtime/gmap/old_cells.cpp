#include "gmap/old_cells.h"

#include <algorithm>

namespace cleave::gmap_internal {

/// Meanwhile the table's notes give each noted corner its number here.
void OldCells::note(CellTable& table, std::span<const std::uint32_t> origins, std::span<const std::uint32_t> around) {
  table_ = &table;
  are_volumes = table.orbit.contains(2);
  find_columns();

  corners.clear();
  origin_corners.clear();
  values_.clear();
  fan_corners_.clear();
  cell_starts_.assign(1, 0);
  fan_starts_.assign(1, 0);

  origin_corners.reserve(origins.size());
  for (const std::uint32_t dart : origins) origin_corners.push_back(corner_of(dart));
  for (const std::uint32_t dart : around) note_fan(dart);
  for (const OldCorner& corner : corners) table.notes[table.index[corner.dart.index]] = abi::none;
}

bool OldCells::agree(std::uint32_t a, std::uint32_t b, const LinearColumn& column) const {
  const abi::Word* first = value(a, column);
  return std::equal(first, first + width(column.store->embedding.type), value(b, column));
}

void OldCells::find_columns() {
  columns.clear();
  words_per_corner_ = 0;
  for (const auto& column : table_->columns) {
    if (!column->is_linear) continue;
    columns.push_back({column.get(), words_per_corner_});
    words_per_corner_ += width(column->embedding.type);
  }

  vertices = table_->storage->find_table(Orbit::vertex(table_->storage->dimension));
  position = nullptr;
  for (const auto& column : vertices->columns) {
    if (column->embedding.type == ValueType::Vec3 && column->embedding.name == "position") position = column.get();
  }
}

/// Notes the dart's cell, unless that has been done.
std::uint32_t OldCells::corner_of(std::uint32_t dart) {
  const auto is_new = [&](std::uint32_t each) { return table_->notes[table_->index[each]] == abi::none; };
  if (is_new(dart)) {
    list_corners(*table_, dart, cell_darts_, [&](std::uint32_t each) {
      if (!is_new(each)) return false;
      note_corner(each);
      return true;
    });
    cell_starts_.push_back(corners.size());
  }
  return table_->notes[table_->index[dart]];
}

void OldCells::note_corner(std::uint32_t dart) {
  const std::uint32_t cell_in_table = table_->index[dart];
  table_->notes[cell_in_table] = corners.size();

  OldCorner& corner = corners.emplace_back();
  corner.dart = {dart, table_->storage->generations[dart]};
  corner.cell = cell_starts_.size() - 1;
  corner.vertex = vertices->index[dart];
  if (position != nullptr) std::copy_n(position->reals + std::size_t{3} * corner.vertex, 3, corner.position.begin());

  for (const LinearColumn& column : columns) {
    const std::size_t count = width(column.store->embedding.type);
    const std::size_t end = values_.size();
    values_.resize(end + count);
    std::memcpy(&values_[end], column.store->value(cell_in_table), count * sizeof(abi::Word));
  }
}

void OldCells::note_fan(std::uint32_t dart) {
  const std::uint32_t first = corner_of(dart);
  if (corners[first].fan != abi::none) return;

  // All darts of the vertex, breadth first.
  const Storage& storage = *table_->storage;
  fan_darts_.clear();
  const auto reach = [&](std::uint32_t each) {
    if ((storage.marks[each] & abi::mark_seen) != 0) return;
    fan_darts_.push_back(each);
    storage.marks[each] |= abi::mark_seen;
  };
  reach(dart);
  for (std::size_t next = 0; next < fan_darts_.size(); ++next) {  // NOLINT(modernize-loop-convert): the list grows
    storage.for_each_neighbour(fan_darts_[next], vertices->orbit, reach);
  }
  for (const std::uint32_t each : fan_darts_) storage.marks[each] &= ~abi::mark_seen;

  for (const std::uint32_t each : fan_darts_) {
    const std::uint32_t corner = corner_of(each);
    if (corners[corner].fan != abi::none) continue;
    corners[corner].fan = fan_starts_.size() - 1;
    fan_corners_.push_back(corner);
  }
  fan_starts_.push_back(fan_corners_.size());
}

}  // namespace cleave::gmap_internal
