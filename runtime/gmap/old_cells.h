/// \file
/// The cells around a match as they were before its rewrite: their corners, with positions and linear values.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "gmap/large_arrays.h"
#include "gmap/storage.h"

namespace cleave::gmap_internal {

/// One dart of each corner of a dart's face or volume; those of a face come in order. `darts` is replaced. Each corner
/// for which `take(dart)` is true is listed, so `take` must be false for one that it has had.
template <class Take>
void list_corners(const CellTable& table, std::uint32_t start, std::vector<std::uint32_t>& darts, Take take) {
  const Storage& storage = *table.storage;
  const auto alpha = [&](int i, std::uint32_t dart) { return storage.links[dart * storage.stride() + i]; };
  const auto offer = [&](std::uint32_t dart) {
    if (take(dart)) darts.push_back(dart);
  };

  darts.clear();
  std::uint32_t dart = start;
  if (!table.orbit.contains(2)) {
    do {
      offer(dart);
      dart = alpha(1, alpha(0, dart));
    } while (dart != start);
    return;
  }

  // In a volume, turn round each corner and follow its edges.
  offer(start);
  for (std::size_t next = 0; next < darts.size(); ++next) {  // NOLINT(modernize-loop-convert): the list grows
    dart = darts[next];
    do {
      offer(alpha(0, dart));
      dart = alpha(2, alpha(1, dart));
    } while (dart != darts[next]);
  }
}

struct OldCorner {
  Handle dart;  // one of its darts, which may since have been deleted
  std::uint32_t cell = 0;
  std::uint32_t vertex = 0;       // its number at the time
  std::uint32_t fan = abi::none;  // if all corners at its vertex were noted
  Vec3 position{};
};

/// A column that is linear, and where its value lies among the words of a corner.
struct LinearColumn {
  const ColumnStore* store;
  std::size_t offset;
};

/// Cells, corners and fans are numbered from 0 as they are noted, and the corners of one cell lie together.
class OldCells {
 public:
  /// Forgets all, and notes the cells of `origins` and all those at the vertices of `around`.
  void note(CellTable& table, std::span<const std::uint32_t> origins, std::span<const std::uint32_t> around);

  /// The corners of a cell are `first_corner(cell)` up to, but without, `first_corner(cell + 1)`.
  std::uint32_t first_corner(std::uint32_t cell) const { return cell_starts_[cell]; }
  /// The corners at one vertex.
  std::span<const std::uint32_t> fan(std::uint32_t number) const {
    return std::span(fan_corners_).subspan(fan_starts_[number], fan_starts_[number + 1] - fan_starts_[number]);
  }
  bool has_fans() const { return !fan_corners_.empty(); }

  const abi::Word* value(std::uint32_t corner, const LinearColumn& column) const {
    return &values_[corner * words_per_corner_ + column.offset];
  }
  /// Bit for bit.
  bool agree(std::uint32_t a, std::uint32_t b, const LinearColumn& column) const;

  LargeVector<OldCorner> corners;
  LargeVector<std::uint32_t> origin_corners;  // of each of the origins
  std::vector<LinearColumn> columns;
  bool are_volumes = false;
  CellTable* vertices = nullptr;
  const ColumnStore* position = nullptr;  // null if the map has none

 private:
  void find_columns();
  std::uint32_t corner_of(std::uint32_t dart);
  void note_corner(std::uint32_t dart);
  void note_fan(std::uint32_t dart);

  CellTable* table_ = nullptr;
  std::size_t words_per_corner_ = 0;
  LargeVector<abi::Word> values_;
  LargeVector<std::uint32_t> cell_starts_, fan_starts_, fan_corners_;
  std::vector<std::uint32_t> cell_darts_, fan_darts_;  // scratch
};

}  // namespace cleave::gmap_internal
