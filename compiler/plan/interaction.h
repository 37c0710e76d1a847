/// \file
/// Interactions: rules that only set values, and are swept again and again, as the springs of a soft body are.
///
/// The runtime keeps an interaction's matches as the rows of a table (gmap/match_tables.h), and matches again only
/// where a rewrite has been. So a sweep is a flat loop over rows, which neither matches nor follows links.
#pragma once

#include <cstdint>

#include "gmap/manifest.h"
#include "plan/ir.h"
#include "plan/layout.h"

namespace cleave::plan {

struct InteractionPlan {
  /// (context, row, hook): fills row[1] onwards, or returns abi::no_handle if the pattern does not fit.
  ir::Function match;
  /// (context, part, parameters...): applies the rule to the rows of one part, and returns the number of applications.
  ir::Function rows;
  /// As in sweep.h. It has the runtime repair the table, and call `rows` on each part.
  ir::Function sweep;
  /// What the runtime must know of the table. Its `entry` is left for the caller.
  gmap_internal::DeclaredInteraction table;
};

/// `number` is the interaction's position among those of the manifest.
InteractionPlan plan_interaction(Layout& layout, int rule, std::int64_t number);

}  // namespace cleave::plan
