/// \file
/// From checked modules to IR. This and ir.h are all that the rest of the compiler sees of the planner.
///
/// The planner runs at compile time and *emits* the code that will run on a map; builder.h shows how that reads.
/// An indented block in a comment is pseudo-code for what the function below it emits, and
/// `cleave emit MODULE --to cpp` prints the real thing.
///
/// To learn the folder, start with rule.cpp, which lists the steps of one application:
///
///     find_match     the darts of the left side, with hook_orbit, triangle and match_order
///     conditions     guards and postconditions
///     settings       the values that the rule sets
///     rewrite        new darts and links, with directions
///     cells          which cell each dart lies in, with new_cells, reshaped_cells and tags
///     linear_corners values on corners, such as texture coordinates
///     derived        embeddings that have a formula
///
/// These share a Match, and its Positions. The other kinds of function are in sweep, interaction, script and entries.
/// All lower their expressions with an ExpressionEmitter, and reach memory through a MapAccess.
#pragma once

#include <optional>
#include <string>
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
///
/// Given `uses`, it compiles only what these need, and their code ignores other arguments than those given.
ir::Program plan_module(const std::vector<check::Module>& checked, const MapShape& shape,
                        const std::vector<Use>& uses = {});

}  // namespace cleave::plan
