#pragma once

#include "check/model.h"
#include "syntax/diagnostics.h"

namespace cleave::check {

/// Conditions 3 and 4 of docs/language.md, on a well-formed pattern: together they keep every map valid.
void check_topology(const Rule& rule, int dimension, syntax::Diagnostics& diagnostics);

}  // namespace cleave::check
