/// \file
/// An interaction is compiled into a function that fills a row of its table, and a flat loop over rows.
#pragma once

#include "gmap/manifest.h"
#include "plan/ir.h"
#include "plan/layout.h"

namespace cleave::plan {

struct InteractionPlan {
  ir::Function match;  // (context, row, hook) -> abi::no_handle if the pattern does not fit; fills row[1] onwards
  ir::Function rows;   // (context, part, parameters...) -> the number of applications
  ir::Function sweep;  // as sweep_function gives
  gmap_internal::DeclaredInteraction table;
};

/// `number` is its position among the manifest's interactions.
InteractionPlan plan_interaction(Layout& layout, int rule, std::int64_t number);

}  // namespace cleave::plan
