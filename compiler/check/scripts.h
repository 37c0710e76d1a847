#pragma once

#include "check/scope.h"

namespace cleave::check {

/// Fills in the body of a script whose signature is known.
void check_script(const Scope& scope, const syntax::Declaration& written, Script& script);

}  // namespace cleave::check
