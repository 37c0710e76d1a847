#pragma once

#include "check/scope.h"

namespace cleave::check {

/// Fills in the guards, settings and result of a rule whose nodes are known.
void check_clauses(const Scope& scope, const syntax::Declaration& written, Rule& rule);

}  // namespace cleave::check
