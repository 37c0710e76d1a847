/// \file
/// Loops over the positions of a hook's orbit, and arrays with an entry for each. hook_orbit.h defines the terms.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "plan/hook_orbit.h"

namespace cleave::plan {

/// A set of the hook's slots, with a bit for each.
using SlotSet = std::uint32_t;

inline bool has_slot(SlotSet slots, int slot) { return (slots >> slot & 1U) != 0; }

/// Positions that the links of some slots connect. If the hook is a face, <0,1>, then the pieces under its first slot
/// are its edges, those under its second are its corners, and under both it is one piece.
struct Piece {
  SlotSet slots = 0;
  Value number;  // differs from piece to piece, and is below the orbit's size, so it can index an array
  Value first;   // the lowest position
  Value size;
  std::function<void(const ir::LoopBody&)> for_each;  // over its positions
};

using PieceBody = std::function<void(const Piece&)>;

/// The positions 0 to size() - 1 of one application. If the orbit's shape is fixed, every loop is unrolled and every
/// position is a constant, so callers need not tell the two cases apart.
///
/// Arrays and partitions are set up by the first call that needs them, and later calls rely on that code having run.
/// So that first call must lie outside any loop, and outside any branch that ends before a later call.
class Positions {
 public:
  Positions(const MapAccess& map, std::size_t rank, const FixedOrbit& orbit);
  Positions(const MapAccess& map, const WalkedOrbit& orbit);

  bool is_unrolled() const { return fixed_.has_value(); }
  Value size() const { return size_; }
  /// The position across the link of one slot.
  Value next(const Value& position, int slot) const;

  void for_each(const ir::LoopBody& body) const;

  /// All positions, as one piece.
  Piece whole() const;
  void for_each_piece(SlotSet slots, const PieceBody& body);

  /// An array of `rows` * size() darts, or other u32. It is not initialised.
  Value scratch_darts(const std::string& name, std::int64_t rows);
  /// The same of abi::Word.
  Value scratch_words(const std::string& name, std::int64_t rows);

 private:
  /// A buffer that is handed out in rows of size() entries. It is reserved once, for as many rows as are ever taken.
  struct Scratch {
    Value start;
    ir::LateConstant row_count;
  };

  /// Piece p is the positions order[starts[p]] to order[starts[p + 1] - 1].
  struct Partition {
    Value order;
    Value starts;
    Value piece_count;
  };

  Value take_rows(const Scratch& scratch, const std::string& name, std::int64_t rows) const;

  void for_each_unrolled_piece(SlotSet slots, const PieceBody& body) const;
  void for_each_single_position(const PieceBody& body) const;
  void for_each_linked_pair(SlotSet slots, const PieceBody& body) const;
  void for_each_piece_of(const Partition& partition, SlotSet slots, const PieceBody& body) const;
  Partition partition_by(SlotSet slots);

  const MapAccess& map_;
  ir::Builder& code_;
  int rank_;
  Value size_;
  std::optional<FixedOrbit> fixed_;
  WalkedOrbit walked_;  // unless the shape is fixed
  Scratch darts_;
  Scratch words_;
  std::map<SlotSet, Partition> partitions_;
};

}  // namespace cleave::plan
