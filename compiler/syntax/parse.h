#pragma once

#include <optional>

#include "syntax/diagnostics.h"
#include "syntax/tree.h"

namespace cleave::syntax {

/// Nothing if the text has a syntax error. The tree points into `source`: Diagnostics::keep gives it a home.
std::optional<File> parse(const Source& source, Diagnostics& diagnostics);

}  // namespace cleave::syntax
