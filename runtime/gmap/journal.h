/// \file
/// Undoing one application whose postcondition fails. Only the match and the cells that it touches are saved, so the
/// cost is that of the application. Afterwards even the free slots are as they were.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "gmap/storage.h"

namespace cleave::gmap_internal {

class Journal {
 public:
  explicit Journal(Storage& storage) : storage_(storage) {}

  /// The application takes at most `most_new` darts, and as many cells of each table.
  void open(std::span<const std::uint32_t> matched, std::size_t most_new);
  /// For values that are about to change outside the match.
  void save_cells(CellTable& table, std::span<const std::uint32_t> darts);
  void roll_back();
  void close() { is_open_ = false; }
  bool is_open() const { return is_open_; }

 private:
  struct SavedDart {
    std::uint32_t dart;
    std::array<std::uint32_t, 4> links;
    std::uint16_t generation;
    std::uint8_t marks;
  };
  struct SavedCell {
    CellTable* table;
    std::uint32_t cell, size;
  };
  struct SavedTable {
    std::uint32_t slots = 0;
    std::size_t free_count = 0;
    std::vector<std::uint32_t> last_free;
    std::vector<std::uint32_t> cells;  // of the matched darts
  };

  void save_dart(std::uint32_t dart);
  void restore_darts();
  void restore_values();
  void restore_table(CellTable& table, const SavedTable& saved);

  Storage& storage_;
  bool is_open_ = false;
  std::uint32_t slots_ = 0, first_free_ = abi::none;
  std::size_t live_ = 0;
  std::vector<SavedDart> darts_;  // the matched ones, then the next free ones
  std::vector<SavedTable> tables_;
  std::vector<SavedCell> cells_;
  std::vector<std::byte> values_;
  std::vector<std::uint32_t> pending_;
};

}  // namespace cleave::gmap_internal
