#pragma once

#include "check/recovery.h"

namespace cleave::check {

/// Gives an inverse the conditions under which the forward rule could have made its match: that rule's guards, its
/// postconditions, and that the values about to be discarded are those that it sets. Each becomes a guard if it means
/// the same on both sides, and a postcondition otherwise.
void inherit_conditions(const Reversal& reversal, const std::vector<Recovery>& recoveries, Rule& inverse);

}  // namespace cleave::check
