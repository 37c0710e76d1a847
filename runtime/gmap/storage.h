/// \file
/// The arrays behind a GMap, and the reuse of their slots.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <memory>
#include <optional>
#include <string_view>
#include <vector>

#include "cleave/gmap.h"

namespace cleave::gmap_internal {

/// Uninitialised memory that grows in place where the system can, so that growth copies nothing.
class Block {
 public:
  Block() = default;
  Block(const Block&) = delete;
  Block& operator=(const Block&) = delete;
  Block(Block&& other) noexcept;
  ~Block();

  /// Keeps the content. Throws std::bad_alloc.
  template <class T>
  T* reserve(std::size_t count) {
    return static_cast<T*>(count * sizeof(T) <= size_ ? data_ : grow(count * sizeof(T)));
  }

  /// The same, but growth loses the content.
  template <class T>
  T* scratch(std::size_t count) {
    if (count * sizeof(T) > size_) release();
    return reserve<T>(count);
  }

 private:
  void release();
  void* grow(std::size_t size);

  void* data_ = nullptr;
  std::size_t size_ = 0;
};

/// See roles.h.
enum class Role : std::uint8_t { Plain, Colour, Normal, Tag, Marker };

struct ColumnStore : abi::Values {
  Embedding embedding;
  Block block;
  Role role = Role::Plain;
  bool is_linear = false;  // on corners; see corners.h
  bool is_derived = false;
  std::uint64_t derived_at = 0;  // the last revision at which a module vouched for these values

  std::size_t value_size() const { return sizeof(abi::Word) * width(embedding.type); }
  std::byte* value(std::uint32_t cell) const { return reinterpret_cast<std::byte*>(reals) + cell * value_size(); }
  /// Bit for bit.
  bool agree(std::uint32_t a, std::uint32_t b) const {
    return value_size() == sizeof(abi::Word) ? std::memcmp(integers + a, integers + b, sizeof(abi::Word)) == 0
                                             : std::memcmp(value(a), value(b), value_size()) == 0;
  }
  void copy(std::uint32_t from, std::uint32_t to) const {
    if (value_size() == sizeof(abi::Word)) {
      std::memcpy(integers + to, integers + from, sizeof(abi::Word));
    } else {
      std::memcpy(value(to), value(from), value_size());
    }
  }
  void reserve(std::size_t cells);
  void reset(std::uint32_t cell) const;
};

/// An old cell that contributes to a new one, and the number of pieces into which it fell.
struct Parent {
  std::uint32_t cell;
  std::uint32_t pieces;
};

/// Where the x, y and z of a normal are: three times in one column of vec3, or in three columns of reals.
struct NormalColumns {
  std::array<ColumnStore*, 3> columns{};
  Vec3 source{};  // scratch of UnitNormals
};

struct Catalogue;
class Storage;
class CellRepair;
class CornerFollower;
class Journal;

/// The cells of one orbit type, with a column for each embedding on it.
class CellTable : public abi::Cells {
 public:
  /// Numbers the cells by `labels`, which has an entry for each dart slot.
  CellTable(Storage& owner, Orbit type, std::span<const std::uint32_t> labels);

  /// Its values are uninitialised.
  std::uint32_t new_cell(std::uint32_t size) {
    std::uint32_t cell = slots;
    if (free_cells_.empty()) {
      if (slots == capacity_) reserve(std::size_t{slots} * 2 + 16);
      ++slots;
    } else {
      cell = free_cells_.back();
      free_cells_.pop_back();
    }
    sizes[cell] = size;
    notes[cell] = abi::none;
    return cell;
  }
  void shrink_cell(std::uint32_t cell, std::uint32_t darts) {
    sizes[cell] -= darts;
    if (sizes[cell] == 0) free_cells_.push_back(cell);
  }
  std::size_t capacity() const { return capacity_; }
  ColumnStore& add_column(const Embedding& embedding);
  void reserve_darts(std::size_t darts) { index = index_block_.reserve<std::uint32_t>(darts); }

  Storage* storage;
  Orbit orbit;
  std::vector<std::unique_ptr<ColumnStore>> columns;
  std::uint32_t* notes = nullptr;  // for each cell; abi::none except within one routine
  std::vector<Parent> parents;     // scratch, kept so that the steady state allocates nothing
  std::vector<NormalColumns> normals;
  std::shared_ptr<CellRepair> repair;
  std::shared_ptr<CornerFollower> follower;
  std::array<std::vector<std::uint32_t>, 2> fronts;

 private:
  friend class Journal;
  void reserve(std::size_t cells);

  Block index_block_, size_block_, note_block_;
  std::size_t capacity_ = 0;
  std::vector<std::uint32_t> free_cells_;
};

class Storage : public abi::Darts {
 public:
  explicit Storage(int map_dimension) : Darts{}, dimension(map_dimension) {}
  Storage(const Storage& other);
  Storage& operator=(const Storage&) = delete;
  ~Storage() = default;

  static Storage& of(GMap& map) { return *map.storage_; }
  static const Storage& of(const GMap& map) { return *map.storage_; }

  std::size_t stride() const { return dimension + 1; }
  template <class Visit>
  [[gnu::always_inline]] void for_each_neighbour(std::uint32_t dart, Orbit type, Visit visit) const {
    const std::uint32_t* row = links + dart * stride();
    if (type.contains(0)) visit(row[0]);
    if (type.contains(1)) visit(row[1]);
    if (type.contains(2)) visit(row[2]);
    if (type.contains(3) && dimension == 3) visit(row[3]);
  }
  std::vector<std::uint32_t> link_to_lower(Orbit type) const;
  std::vector<std::uint32_t> label_cells(Orbit type) const;

  /// Adds slots at the end, with links and cells uninitialised.
  void append(std::size_t count) {
    if (slots + count > cleared_) clear_ahead(slots + count);
    slots += count;
    live += count;
  }
  /// Takes free slots first. Links and cells are uninitialised.
  void new_darts(std::span<std::uint32_t> darts) {
    if (first_free_ != abi::none) {
      reuse_darts(darts);
      return;
    }
    std::uint32_t next = slots;
    append(darts.size());
    for (std::uint32_t& dart : darts) dart = next++;
  }
  void delete_dart(std::uint32_t dart);
  /// Deletes darts and creates as many, in the same slots unless these are worn out.
  void recycle_darts(std::span<std::uint32_t> darts);

  CellTable& add_table(Orbit orbit, std::span<const std::uint32_t> labels);
  CellTable* find_table(Orbit orbit) const;
  ColumnStore* find_column(std::string_view name) const;

  int dimension;
  std::size_t live = 0;
  std::vector<std::unique_ptr<CellTable>> tables;
  std::vector<ColumnStore*> columns;                  // in the order of their addition
  std::optional<std::vector<std::uint32_t>> anchors;  // by slot; see anchors.h
  std::shared_ptr<const Catalogue> catalogue;
  std::vector<std::uint32_t> vertex_ranks;  // see vertex_order.h
  std::uint64_t revision = 0;
  std::uint64_t last_session = 0;  // the bound module that last ran; reset when embeddings change

 private:
  friend class Journal;
  void reserve(std::size_t darts);
  void clear_ahead(std::size_t end);
  void reuse_darts(std::span<std::uint32_t> darts);

  Block link_block_, mark_block_, generation_block_;
  std::size_t capacity_ = 0;
  std::size_t cleared_ = 0;               // marks and generations are ready up to here
  std::uint32_t first_free_ = abi::none;  // free slots are chained through their first link
};

}  // namespace cleave::gmap_internal
