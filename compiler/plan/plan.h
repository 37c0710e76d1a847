/// \file
/// From checked modules to IR.
#pragma once

#include <vector>

#include "check/model.h"
#include "cleave/rules.h"
#include "plan/ir.h"

namespace cleave::plan {

/// An operator that a program uses, with its arguments if these are always the same.
struct Use {
  std::string name;
  std::optional<std::vector<cleave::Value>> arguments;
};

/// Takes the module in each of its dimensions, and compiles the one that serves maps of this shape. A module of
/// dimension 3 alone serves a surface lifted by with_dimension. Throws InputError if none serves.
/// Given `uses`, it compiles only what these need, and their code ignores other arguments than those given.
ir::Program plan_module(const std::vector<check::Module>& checked, const MapShape& shape,
                        const std::vector<Use>& uses = {});

}  // namespace cleave::plan
