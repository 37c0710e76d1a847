/// \file
/// Which expressions have the same value before and after a rule. The answer is "yes" or "cannot tell".
#pragma once

#include "check/regions.h"

namespace cleave::check {

/// The expression may name nodes of either side; it is stable only if they are kept.
bool is_stable(const Module& module, const Rule& rule, const Expr& expr);

/// Whether links outside the match may make a region one cell with another that the rule changes.
bool is_exposed(const Module& module, const Rule& rule, const EmbeddingInfo& embedding, const Region& region);

/// The rule's `set` clauses for a region of the right side.
std::vector<const Setting*> settings_on(const Module& module, const Rule& rule, const EmbeddingInfo& embedding,
                                        const Region& region);

}  // namespace cleave::check
