/// \file
/// The checker's entry point.
#pragma once

#include <string>
#include <vector>

#include "check/model.h"
#include "syntax/diagnostics.h"

namespace cleave::check {

/// Reads a .clv path or a standard module with its imports, and checks it in each of its dimensions.
/// The result is empty if `diagnostics` has errors. Throws InputError if the module itself cannot be read.
std::vector<Module> check_module(const std::string& module, syntax::Diagnostics& diagnostics);

/// The same, but the result is also there if the only errors are inverses that would lose a value.
std::vector<Module> check_despite_losses(const std::string& module, syntax::Diagnostics& diagnostics);

/// As check_module, but errors are thrown as one InputError.
std::vector<Module> check_or_throw(const std::string& module, syntax::Diagnostics& diagnostics);

}  // namespace cleave::check
