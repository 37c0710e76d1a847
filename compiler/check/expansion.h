/// \file
/// Expressions with their functions expanded: how large they get, and what they depend on.
#pragma once

#include <functional>
#include <set>

#include "check/model.h"
#include "syntax/diagnostics.h"

namespace cleave::check {

/// Refuses recursion among functions, and expansions too large to compile. The rest of this file needs it to pass.
void check_expansion(const Module& module, syntax::Diagnostics& diagnostics);

/// Calls `visit` on every part of the expression, and once on every part of each function that it calls.
void visit_expanded(const Module& module, const Expr& expr, const std::function<void(const Expr&)>& visit);

std::set<int> embeddings_read(const Module& module, const Expr& expr);

/// Whether this operation itself, not its operands, can stop the run.
bool can_fail(const Expr& expr);

/// Defaults must be constants, and formulas must be local and unable to fail. Fills in `module.derived`.
void check_constants_and_formulas(Module& module, syntax::Diagnostics& diagnostics);

}  // namespace cleave::check
