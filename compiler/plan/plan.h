/// \file
/// From checked modules to IR.
#pragma once

#include <vector>

#include "check/model.h"
#include "cleave/rules.h"
#include "plan/ir.h"

namespace cleave::plan {

/// Takes the module in each of its dimensions, and compiles the one that serves maps of this shape. A module of
/// dimension 3 alone serves a surface lifted by with_dimension. Throws InputError if none serves.
ir::Program plan_module(const std::vector<check::Module>& checked, const MapShape& shape);

}  // namespace cleave::plan
