#include "plan/positions.h"

#include <bit>
#include <set>

#include "plan/walks.h"

namespace cleave::plan {

using namespace ir;

Positions::Positions(const MapAccess& map, std::size_t rank, const FixedOrbit& orbit)
    : map_(map),
      code_(map.code),
      rank_(static_cast<int>(rank)),
      size_(integer(std::ssize(orbit.darts))),
      fixed_(orbit) {}

Positions::Positions(const MapAccess& map, const WalkedOrbit& orbit)
    : map_(map), code_(map.code), rank_(static_cast<int>(orbit.rank)), size_(orbit.size), walked_(orbit) {}

Value Positions::next(const Value& position, int slot) const {
  if (is_unrolled()) return integer(fixed_->next[position->integer][slot]);
  return walked_.next(position, slot);
}

void Positions::for_each(const LoopBody& body) const {
  if (is_unrolled()) {
    for (std::int64_t i = 0; i < size_->integer; ++i) body(integer(i));
  } else {
    code_.for_loop("i", integer(0), size_, body);
  }
}

// Scratch arrays. Those of a known size lie on the stack.

Value Positions::scratch_darts(const std::string& name, std::int64_t rows) {
  if (is_unrolled()) return code_.array(name, u32, size_->integer * rows);

  if (!darts_.start) {
    darts_.row_count = code_.late_constant("frame_rows");
    darts_.start = map_.reserve("frame", ScratchDarts, size_ * darts_.row_count.variable);
  }
  return take_rows(darts_, name, rows);
}

Value Positions::scratch_words(const std::string& name, std::int64_t rows) {
  if (is_unrolled()) return code_.array(name, i64, size_->integer * rows);

  if (!words_.start) {
    words_.row_count = code_.late_constant("value_rows");
    words_.start = map_.reserve_words("values", ScratchWords, size_ * words_.row_count.variable);
  }
  return take_rows(words_, name, rows);
}

Value Positions::take_rows(const Scratch& scratch, const std::string& name, std::int64_t rows) const {
  const std::int64_t first_row = scratch.row_count.get();
  scratch.row_count.set(first_row + rows);
  return code_.let(name, element_address(scratch.start, size_ * first_row));
}

// Pieces.

Piece Positions::whole() const {
  return {.slots = (1U << rank_) - 1,
          .number = integer(0),
          .first = integer(0),
          .size = size_,
          .for_each = [this](const LoopBody& each) { for_each(each); }};
}

/// Only the last case must search.
void Positions::for_each_piece(SlotSet slots, const PieceBody& body) {
  if (slots == whole().slots) {
    body(whole());
  } else if (is_unrolled()) {
    for_each_unrolled_piece(slots, body);
  } else if (slots == 0) {
    for_each_single_position(body);
  } else if (std::has_single_bit(slots)) {
    for_each_linked_pair(slots, body);
  } else {
    if (!partitions_.contains(slots)) partitions_[slots] = partition_by(slots);
    for_each_piece_of(partitions_[slots], slots, body);
  }
}

/// Finds the pieces while compiling, by a breadth-first search, and emits the body for each.
void Positions::for_each_unrolled_piece(SlotSet slots, const PieceBody& body) const {
  std::set<int> grouped;

  for (int first = 0; first < size_->integer; ++first) {
    if (grouped.contains(first)) continue;

    std::vector<int> members{first};
    grouped.insert(first);
    for (std::size_t k = 0; k < members.size(); ++k) {
      for (int slot = 0; slot < rank_; ++slot) {
        const int there = fixed_->next[members[k]][slot];
        if (!has_slot(slots, slot) || grouped.contains(there)) continue;
        members.push_back(there);
        grouped.insert(there);
      }
    }

    const auto for_each_member = [&](const LoopBody& each) {
      for (const int position : members) each(integer(position));
    };
    body({.slots = slots,
          .number = integer(first),
          .first = integer(first),
          .size = integer(std::ssize(members)),
          .for_each = for_each_member});
  }
}

/// Under no slot, each position is a piece.
void Positions::for_each_single_position(const PieceBody& body) const {
  for_each([&](const Value& i) {
    const auto for_each_member = [&](const LoopBody& each) { each(i); };
    body({.slots = 0, .number = i, .first = i, .size = integer(1), .for_each = for_each_member});
  });
}

/// Under one slot, a piece is two positions, or one if the link is free.
///
///     for each position i
///       twin = next(i, slot)
///       if (i <= twin) body({i, twin})
void Positions::for_each_linked_pair(SlotSet slots, const PieceBody& body) const {
  const int slot = std::countr_zero(slots);

  for_each([&](const Value& i) {
    const Value twin = code_.let("twin", convert(i64, next(i, slot)));
    const Value size = convert(i64, not_equal(twin, i)) + 1;

    const auto for_each_member = [&](const LoopBody& each) {
      code_.for_loop("k", integer(0), size, [&](const Value& k) {
        const Value member = code_.let("i", select(equal(k, 0), i, twin));
        each(member);
      });
    };
    code_.if_then(less_equal(i, twin),
                  [&] { body({.slots = slots, .number = i, .first = i, .size = size, .for_each = for_each_member}); });
  });
}

void Positions::for_each_piece_of(const Partition& partition, SlotSet slots, const PieceBody& body) const {
  code_.for_loop("piece", integer(0), partition.piece_count, [&](const Value& number) {
    const Value begin = code_.let("begin", convert(i64, element(partition.starts, number)));
    const Value end = code_.let("end", convert(i64, element(partition.starts, number + 1)));
    const Value first = code_.let("first", element(partition.order, begin));

    const auto for_each_member = [&](const LoopBody& each) {
      code_.for_loop("k", begin, end, [&](const Value& k) { each(code_.let("i", element(partition.order, k))); });
    };
    body({.slots = slots, .number = number, .first = first, .size = end - begin, .for_each = for_each_member});
  });
}

///     starts[0] = 0
///     for each position i that is not grouped
///       for each position p of the piece of i: grouped[p] = 1, order[listed++] = p
///       starts[++pieces] = listed
Positions::Partition Positions::partition_by(SlotSet slots) {
  code_.comment("Group the positions into the pieces that one kind of cell connects.");
  const Value order = scratch_darts("order", 1);
  const Value starts = scratch_darts("starts", 2);  // it may need size() + 1 entries, so one row is too few
  const Value grouped = scratch_darts("grouped", 1);
  const Value piece_count = code_.var("pieces", integer(0));
  const Value listed = code_.var("listed", integer(0));

  const auto is_ungrouped = [&](const Value& position) { return equal(element(grouped, position), 0); };
  const auto add_to_piece = [&](const Value& position) {
    code_.assign(element(grouped, position), constant(u32, 1));
    code_.assign(element(order, listed), position);
    code_.increment(listed);
  };

  // Under two slots a piece is a ring or a path.
  const auto list_by_walk = [&](const Value& first) {
    const auto follow = [&](const Value& position, const Value& slot) { return walked_.next(position, slot); };
    walk_ring_or_path(code_, "position", first, slots, follow, add_to_piece);
  };

  // Under more it takes a breadth-first search, whose queue is the piece's own part of `order`.
  const auto list_by_search = [&](const Value& first) {
    add_to_piece(first);
    code_.for_loop("k", element(starts, piece_count), listed, [&](const Value& k) {
      const Value here = code_.let("here", element(order, k));
      for (int slot = 0; slot < rank_; ++slot) {
        const Value there = code_.let("there", next(here, slot));
        if (has_slot(slots, slot)) code_.if_then(is_ungrouped(there), [&] { add_to_piece(there); });
      }
    });
  };

  for_each([&](const Value& i) { code_.assign(element(grouped, i), constant(u32, 0)); });
  code_.assign(element(starts, 0), constant(u32, 0));

  for_each([&](const Value& i) {
    code_.if_then(is_ungrouped(i), [&] {
      if (std::popcount(slots) == 2) {
        list_by_walk(convert(u32, i));
      } else {
        list_by_search(convert(u32, i));
      }
      code_.increment(piece_count);
      code_.assign(element(starts, piece_count), convert(u32, listed));
    });
  });

  return {.order = order, .starts = starts, .piece_count = piece_count};
}

}  // namespace cleave::plan
