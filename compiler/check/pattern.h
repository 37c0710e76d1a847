#pragma once

#include "check/scope.h"

namespace cleave::check {

/// Fills in a rule's nodes and hooks from its two sides, and checks conditions 1 and 2 of docs/language.md.
/// Returns false if it has reported an error; the nodes then have their names and sides, but not all their links.
bool build_pattern(const Scope& scope, const syntax::Declaration& written, Rule& rule);

}  // namespace cleave::check
