/// \file
/// Telling a module which of its embeddings the inverses that it imports do not restore. Their authors never saw those
/// embeddings, so a loss is a warning, where in an inverse's own file it is an error.
#pragma once

#include <vector>

#include "check/model.h"
#include "check/sources.h"

namespace cleave::check {

/// One warning for each such embedding that lacks the clause `undo lossy`, however many inverses and dimensions it
/// concerns. Only the inverses that the module exports or calls count.
void warn_of_imported_losses(const Program& program, const std::vector<Module>& checked,
                             syntax::Diagnostics& diagnostics);

}  // namespace cleave::check
