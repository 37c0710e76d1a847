#pragma once

#include "plan/map_access.h"

namespace cleave::plan {

/// The darts of the hook's orbit at positions 0 to size - 1, the given dart first.
struct HookOrbit {
  ir::Value darts, size, links;
  std::int64_t rank = 0;

  /// The position of the neighbour across the dimension in one slot of the hook's list.
  ir::Value next(const ir::Value& position, const ir::Value& slot) const;
  ir::Value next(const ir::Value& position, int slot) const { return next(position, ir::integer(slot)); }
};

/// An orbit whose shape is known while compiling, so that code over it needs no arrays and no loops.
struct FixedOrbit {
  std::vector<ir::Value> darts;
  std::vector<std::vector<int>> next;  // by position and slot
};

/// For a hook on one side or both sides of a face: emits a test that it is a triangle, and `body` for when it is.
/// Positions are those that walk_hook gives. Emits nothing for any other hook.
void if_triangle(const MapAccess& map, const check::Node& hook, const ir::Value& start,
                 const std::function<void(const FixedOrbit&)>& body);

/// Emits the walk that suits the orbit's type. Each later position comes after a neighbour, unless `any_order`.
HookOrbit walk_hook(const MapAccess& map, const check::Node& hook, const ir::Value& start, bool any_order);

}  // namespace cleave::plan
