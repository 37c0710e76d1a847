/// \file
/// A rule's `set` clauses. All are evaluated on the untouched map, and stored once it has been rewritten.
#pragma once

#include <cstddef>
#include <map>
#include <vector>

#include "plan/match.h"

namespace cleave::plan {

/// A setting that has been evaluated, and waits to be stored. It has a value for each cell that its node lies in,
/// and so for each piece under `slots`.
struct PendingValue {
  const check::Setting* setting = nullptr;
  SlotSet slots = 0;
  Parts variables;  // the value, if there is only one piece
  Value array;      // otherwise the values as words, by the number of their piece
};

/// Emits the evaluation of every setting, in the rule's order. The run fails if a real is not finite.
std::vector<PendingValue> evaluate_settings(Match& match, ExpressionEmitter& expressions);

/// Emits the stores. The cells must be up to date by then.
enum class Carriers { AllButCorners, Corners };
void store_settings(Match& match, const std::vector<PendingValue>& pending, Carriers carriers);

/// Where a rule puts vertices, by node.
using VertexPoints = std::map<int, Parts>;

/// The points of the nodes whose `position` the rule sets to a single value.
VertexPoints vertex_points(const Layout& layout, const std::vector<PendingValue>& pending);

/// The numbers of a rule's settings with every `=` before any `+=`, so that nothing that is added is overwritten.
std::vector<std::size_t> store_order(const check::Rule& rule);

/// Emits `places = value` or `places += value`, as the setting says.
void store_value(const MapAccess& map, const check::Setting& setting, const Parts& places, const Parts& value);

}  // namespace cleave::plan
