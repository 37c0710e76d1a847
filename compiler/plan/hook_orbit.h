/// \file
/// The first step of a match: listing the darts of the hook's orbit.
///
/// A hook such as `a<0,1,3>` has a list of dimensions. A *slot* is a place in that list, here 0, 1 or 2, and the
/// *rank* is its length. A *position* is the number of a dart in the orbit; the dart that the rule is given has 0.
#pragma once

#include <cstdint>
#include <vector>

#include "plan/map_access.h"

namespace cleave::plan {

/// An orbit that the generated code has walked, into two arrays.
struct WalkedOrbit {
  Value size;
  Value darts;  // by position
  Value links;  // by position and slot: the neighbour's position
  std::int64_t rank = 0;

  /// The place that holds the position across the link of one slot.
  Value next(const Value& position, const Value& slot) const;
  Value next(const Value& position, int slot) const { return next(position, ir::integer(slot)); }
};

/// An orbit whose shape is known while compiling, so that code over it needs no arrays and no loops.
struct FixedOrbit {
  std::vector<Value> darts;            // by position
  std::vector<std::vector<int>> next;  // by position and slot: the neighbour's position
};

/// What a caller needs of the order of an orbit's positions.
enum class PositionOrder {
  Any,
  AfterANeighbour,  // each position but 0 is linked to a lower one
};

/// Emits the walk from `start` that suits the type of the hook's orbit, whose rank must be at least 1.
WalkedOrbit walk_hook_orbit(const MapAccess& map, const check::Node& hook, const Value& start, PositionOrder order);

}  // namespace cleave::plan
