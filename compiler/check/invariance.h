/// \file
/// Whether an expression gives one result at every dart of an orbit. The answer is "yes" or "cannot tell".
#pragma once

#include "check/model.h"

namespace cleave::check {

/// Whether the value stays as it is when all the rule's nodes move along one position of the hook's orbit.
bool is_invariant(const Module& module, const Rule& rule, const Expr& value, int slot);

/// The same for each of several positions, one bit for each.
bool is_uniform(const Module& module, const Rule& rule, const Expr& value, std::uint32_t slots);

/// Whether a function of one dart keeps its value when that dart moves along a dimension.
bool is_invariant(const Module& module, const Function& function, int dimension);

}  // namespace cleave::check
