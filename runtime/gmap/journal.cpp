#include "gmap/journal.h"

#include <algorithm>
#include <cstring>
#include <ranges>
#include <utility>

#include "gmap/session.h"

namespace cleave::gmap_internal {

void Journal::open(std::span<const std::uint32_t> matched, std::size_t most_new) {
  slots_ = storage_.slots;
  first_free_ = storage_.first_free_;
  live_ = storage_.live;

  darts_.clear();
  cells_.clear();
  values_.clear();

  for (const std::uint32_t dart : matched) save_dart(dart);
  // New darts come from the head of the free list, so save as many of those as the rule can take.
  for (std::uint32_t dart = first_free_; dart != abi::none && darts_.size() < matched.size() + most_new;
       dart = darts_.back().links[0]) {
    save_dart(dart);
  }

  tables_.resize(storage_.tables.size());
  for (std::size_t k = 0; k < tables_.size(); ++k) {
    CellTable& table = *storage_.tables[k];
    SavedTable& saved = tables_[k];
    saved.slots = table.slots;
    saved.free_count = table.free_cells_.size();
    const auto last_free = std::span(table.free_cells_).last(std::min(most_new, saved.free_count));
    saved.last_free.assign(last_free.begin(), last_free.end());
    saved.cells.resize(matched.size());
    std::ranges::transform(matched, saved.cells.begin(), [&](std::uint32_t dart) { return table.index[dart]; });
    save_cells(table, matched);
  }

  is_open_ = true;
}

void Journal::save_dart(std::uint32_t dart) {
  SavedDart& saved = darts_.emplace_back(SavedDart{dart, {}, storage_.generations[dart], storage_.marks[dart]});
  std::copy_n(storage_.links + dart * storage_.stride(), storage_.stride(), saved.links.begin());
}

void Journal::save_cells(CellTable& table, std::span<const std::uint32_t> darts) {
  for (const std::uint32_t dart : darts) {
    const std::uint32_t cell = table.index[dart];
    if (std::exchange(table.notes[cell], 0) != abi::none) continue;  // saved already
    cells_.push_back({&table, cell, table.sizes[cell]});
    for (const auto& column : table.columns)
      values_.insert(values_.end(), column->value(cell), column->value(cell + 1));
  }
  for (const std::uint32_t dart : darts) table.notes[table.index[dart]] = abi::none;
}

void Journal::roll_back() {
  restore_darts();
  restore_values();
  for (std::size_t k = 0; k < tables_.size(); ++k) restore_table(*storage_.tables[k], tables_[k]);
  close();
}

void Journal::restore_darts() {
  std::fill(storage_.marks + slots_, storage_.marks + storage_.slots, 0);
  storage_.slots = slots_;
  storage_.first_free_ = first_free_;
  storage_.live = live_;
  for (const SavedDart& saved : darts_) {
    std::copy_n(saved.links.begin(), storage_.stride(), storage_.links + saved.dart * storage_.stride());
    storage_.generations[saved.dart] = saved.generation;
    storage_.marks[saved.dart] = saved.marks;
  }
}

/// Backwards, so that the first record of a cell is the one that stays.
void Journal::restore_values() {
  std::size_t end = values_.size();
  for (const SavedCell& saved : std::views::reverse(cells_)) {
    saved.table->sizes[saved.cell] = saved.size;
    for (const auto& column : std::views::reverse(saved.table->columns)) {
      end -= column->value_size();
      std::memcpy(column->value(saved.cell), &values_[end], column->value_size());
    }
  }
}

void Journal::restore_table(CellTable& table, const SavedTable& saved) {
  table.slots = saved.slots;
  table.free_cells_.resize(saved.free_count - saved.last_free.size());
  for (const std::uint32_t cell : saved.last_free) {
    table.free_cells_.push_back(cell);
    table.sizes[cell] = 0;
  }

  // A split or a merge relabels whole pieces, and each of them touches the match.
  pending_.clear();
  for (std::size_t k = 0; k < saved.cells.size(); ++k)
    table.index[pending_.emplace_back(darts_[k].dart)] = saved.cells[k];
  while (!pending_.empty()) {
    const std::uint32_t dart = pending_.back();
    pending_.pop_back();
    storage_.for_each_neighbour(dart, table.orbit, [&](std::uint32_t neighbour) {
      if (std::exchange(table.index[neighbour], table.index[dart]) != table.index[dart]) pending_.push_back(neighbour);
    });
  }
}

}  // namespace cleave::gmap_internal

namespace cleave::abi {

using gmap_internal::Session;

void cleave_open_journal(Context* context, const std::uint32_t* matched, std::int64_t count, std::int64_t most_new) {
  Session& session = Session::of(context);
  session.seams_crossed_before = session.crossed_seams.size();
  session.journal.open({matched, static_cast<std::size_t>(count)}, most_new);
}

void cleave_save_cells(Context* context, Cells* cells, const std::uint32_t* darts, std::int64_t count) {
  Session::of(context).journal.save_cells(static_cast<gmap_internal::CellTable&>(*cells),
                                          {darts, static_cast<std::size_t>(count)});
}

void cleave_close_journal(Context* context) { Session::of(context).journal.close(); }

void cleave_roll_back(Context* context, const char* place) {
  Session& session = Session::of(context);
  session.journal.roll_back();
  session.crossed_seams.resize(session.seams_crossed_before);
  if (*place != '\0') session.failed_postcondition = place;
}

}  // namespace cleave::abi
