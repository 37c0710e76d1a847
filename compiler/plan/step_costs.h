/// \file
/// What generated code charges against a run's limit on steps, which stops a script that would never end.
///
/// Visiting one dart is one step. The other costs are rough weights beside that. They decide when a run is stopped,
/// and never what it computes.
#pragma once

#include <cstdint>

namespace cleave::plan::step_cost {

inline constexpr std::int64_t orbit_iteration = 1;  // of a loop over darts, inside another loop
inline constexpr std::int64_t iteration = 4;        // of a loop over integers, or of a script's `while` or `for`
inline constexpr std::int64_t rule_call = 16;       // on top of one for each dart of each node
inline constexpr std::int64_t script_call = 16;
inline constexpr std::int64_t push = 16;  // onto a work list
inline constexpr std::int64_t kernel_call = 64;

}  // namespace cleave::plan::step_cost
