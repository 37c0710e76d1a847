#pragma once

#include <optional>

#include "check/scope.h"

namespace cleave::check {

/// Adds an embedding to the module and the scope, or joins it with one of that name from another file.
/// Returns its position, unless there is an error.
std::optional<int> declare_embedding(Scope& scope, const syntax::Declaration& written);

/// Checks the split, merge and default clauses, and records them.
void add_policies(const Scope& scope, const syntax::Declaration& written, EmbeddingInfo& embedding);

}  // namespace cleave::check
