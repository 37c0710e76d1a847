#include "gmap/storage.h"

#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <limits>
#include <new>
#include <numeric>
#include <utility>
#include "gmap/large_arrays.h"

namespace cleave::gmap_internal {
namespace {

// From this size on a block asks for huge pages: page faults otherwise dominate a growing map.
constexpr std::size_t huge_page = std::size_t{2} << 20;  // bytes
// Room that is never touched costs only addresses, and one subdivision fits in this much without moving the map.
constexpr std::size_t growth = 4;
constexpr std::size_t cleared_at_once = 4096;  // slots whose marks and generations are zeroed ahead of need

}  // namespace

void ask_for_huge_pages(void* data, std::size_t size) {
  if (size < huge_page) return;
  // Whole pages, so that the mapping stays in one piece and realloc can move it without copying.
  const std::size_t into_page = reinterpret_cast<std::uintptr_t>(data) % sysconf(_SC_PAGESIZE);
  madvise(static_cast<char*>(data) - into_page, size + into_page, MADV_HUGEPAGE);
}

Block::Block(Block&& other) noexcept
    : data_(std::exchange(other.data_, nullptr)), size_(std::exchange(other.size_, 0)) {}

Block::~Block() { std::free(data_); }

void Block::release() {
  std::free(std::exchange(data_, nullptr));
  size_ = 0;
}

void* Block::grow(std::size_t size) {
  void* grown = std::realloc(data_, size);
  if (grown == nullptr) throw std::bad_alloc();
  ask_for_huge_pages(grown, malloc_usable_size(grown));
  size_ = size;
  data_ = grown;
  return data_;
}

void ColumnStore::reserve(std::size_t cells) {
  reals = block.reserve<double>(cells * width(embedding.type));
  integers = reinterpret_cast<std::int64_t*>(reals);
}

void ColumnStore::reset(std::uint32_t cell) const {
  std::memcpy(value(cell), embedding.default_value.data(), value_size());
}

CellTable::CellTable(Storage& owner, Orbit type, std::span<const std::uint32_t> labels)
    : Cells{}, storage(&owner), orbit(type) {
  reserve_darts(labels.size() + 1);
  std::ranges::copy(labels, index);

  const auto live_label = [&](std::size_t dart) { return (owner.marks[dart] & abi::mark_dead) == 0; };
  for (std::size_t dart = 0; dart < labels.size(); ++dart) {
    if (live_label(dart)) slots = std::max(slots, labels[dart] + 1);
  }
  reserve(growth * slots + 1);
  std::fill_n(sizes, slots, 0);
  std::fill_n(notes, slots, abi::none);

  for (std::size_t dart = 0; dart < labels.size(); ++dart) {
    if (live_label(dart)) ++sizes[labels[dart]];
  }

  for (std::uint32_t cell = 0; cell < slots; ++cell) {
    if (sizes[cell] == 0) free_cells_.push_back(cell);
  }
}

void CellTable::reserve(std::size_t cells) {
  sizes = size_block_.reserve<std::uint32_t>(cells);
  notes = note_block_.reserve<std::uint32_t>(cells);
  for (const auto& column : columns) column->reserve(cells);
  capacity_ = cells;
}

ColumnStore& CellTable::add_column(const Embedding& embedding) {
  auto column = std::make_unique<ColumnStore>();
  column->embedding = embedding;
  column->reserve(capacity_);
  for (std::uint32_t cell = 0; cell < slots; ++cell) column->reset(cell);
  ++column_count;
  return *columns.emplace_back(std::move(column));
}

Storage::Storage(const Storage& other) : Storage(other.dimension) {
  append(other.slots);
  std::copy_n(other.links, slots * stride(), links);
  std::copy_n(other.marks, slots, marks);
  std::copy_n(other.generations, slots, generations);
  live = other.live;
  anchors = other.anchors;
  catalogue = other.catalogue;
  vertex_ranks = other.vertex_ranks;
  first_free_ = other.first_free_;

  for (const auto& table : other.tables) add_table(table->orbit, std::span(table->index, slots));
  for (const ColumnStore* column : other.columns) {
    CellTable& table = *find_table(column->embedding.orbit);
    ColumnStore& copy = table.add_column(column->embedding);
    std::memcpy(copy.value(0), column->value(0), table.slots * copy.value_size());
    columns.push_back(&copy);
  }
}

void Storage::reserve(std::size_t darts) {
  links = link_block_.reserve<std::uint32_t>(darts * stride());
  marks = mark_block_.reserve<std::uint8_t>(darts);
  generations = generation_block_.reserve<std::uint16_t>(darts);
  for (const auto& table : tables) table->reserve_darts(darts);
  capacity_ = darts;
}

void Storage::clear_ahead(std::size_t end) {
  if (end >= abi::none) throw InputError("a map holds at most 2147483646 darts");
  if (end >= capacity_) {
    try {
      reserve(growth * end + 1);
    } catch (const std::bad_alloc&) {
      reserve(end + end / 8 + 1);  // memory is short, so leave less room
    }
  }

  const std::size_t ahead = std::min({end + cleared_at_once, capacity_ - 1, std::size_t{abi::none} - 1});
  std::fill(marks + cleared_, marks + ahead, 0);
  std::fill(generations + cleared_, generations + ahead, 0);
  cleared_ = ahead;
}

void Storage::reuse_darts(std::span<std::uint32_t> darts) {
  std::size_t reused = 0;
  // A free slot's 0-link names the next free slot.
  std::uint32_t next = first_free_;
  for (; reused < darts.size() && next != abi::none; next = links[next * stride()]) darts[reused++] = next;

  const std::uint32_t first_new = slots;
  append(darts.size() - reused);
  std::iota(darts.begin() + reused, darts.end(), first_new);
  for (const std::uint32_t dart : darts.first(reused)) marks[dart] = abi::mark_rewritten;  // so a sweep passes over it
  first_free_ = next;
  live += reused;
}

void Storage::delete_dart(std::uint32_t dart) {
  marks[dart] = abi::mark_dead;
  --live;
  // A slot whose generations are used up is retired, so no stale handle ever resolves.
  if (++generations[dart] == std::numeric_limits<std::uint16_t>::max()) return;
  links[dart * stride()] = std::exchange(first_free_, dart);
}

void Storage::recycle_darts(std::span<std::uint32_t> darts) {
  for (std::uint32_t& dart : darts) {
    if (generations[dart] + 1 < std::numeric_limits<std::uint16_t>::max()) [[likely]] {
      ++generations[dart];
      marks[dart] = abi::mark_rewritten;
    } else {
      delete_dart(dart);
      new_darts({&dart, 1});
    }
  }
}

CellTable& Storage::add_table(Orbit orbit, std::span<const std::uint32_t> labels) {
  auto table = std::make_unique<CellTable>(*this, orbit, labels);
  table->reserve_darts(capacity_);
  return *tables.emplace_back(std::move(table));
}

CellTable* Storage::find_table(Orbit orbit) const {
  const auto found = std::ranges::find(tables, orbit, &CellTable::orbit);
  return found == tables.end() ? nullptr : found->get();
}

ColumnStore* Storage::find_column(std::string_view name) const {
  const auto found = std::ranges::find_if(columns, [&](const ColumnStore* c) { return c->embedding.name == name; });
  return found == columns.end() ? nullptr : *found;
}

}  // namespace cleave::gmap_internal
