#pragma once

#include <string>

#include "check/model.h"
#include "check/sources.h"

namespace cleave::check {

/// Whether the file's `dimension` line lists this one.
bool serves(const syntax::File& file, int dimension);

/// Resolves and checks every declaration of a program in one dimension.
Module check_in_dimension(const Program& program, int dimension, syntax::Diagnostics& diagnostics);

}  // namespace cleave::check
