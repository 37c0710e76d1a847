#pragma once

#include "check/scope.h"

namespace cleave::check {

bool is_in_cell_notation(const syntax::Declaration& written);

/// Checks a rule's cells in their own terms, and lowers them to nodes. Returns false if it has reported an error.
bool build_cell_pattern(const Scope& scope, const syntax::Declaration& written, Rule& rule);

}  // namespace cleave::check
