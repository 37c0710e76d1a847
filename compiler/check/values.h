#pragma once

#include "check/model.h"
#include "syntax/diagnostics.h"

namespace cleave::check {

/// Condition 5 of docs/language.md: every orbit of the embedding ends with exactly one value.
void check_values(const Module& module, const Rule& rule, int embedding, syntax::Diagnostics& diagnostics);

/// Warns where a `set` may give different values at different darts of one orbit.
void check_dart_independence(const Module& module, const Rule& rule, syntax::Diagnostics& diagnostics);
/// The same for the formula of a derived embedding.
void check_dart_independence(const Module& module, const EmbeddingInfo& derived, syntax::Diagnostics& diagnostics);

}  // namespace cleave::check
