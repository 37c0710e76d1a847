/// \file
/// Compiling rules while a program runs. Link Cleave::jit, the only target that needs LLVM and ANTLR.
#pragma once

#include <filesystem>
#include <string>

#include "cleave/kernels.h"
#include "cleave/rules.h"
#include "cleave/warn.h"

namespace cleave {

/// Prints the checker's messages, which carry their own place and severity, on standard error.
void print_messages(const std::string& messages);

/// $CLEAVE_CACHE, or cleave/ under $XDG_CACHE_HOME or ~/.cache; empty if none of these is set.
std::filesystem::path default_cache_folder();

struct JitOptions {
  std::filesystem::path cache = default_cache_folder();  // where machine code is kept between runs; empty: nowhere
  Warn warn = print_messages;
};

/// Checks and compiles a standard module or a .clv file, for maps of one shape. A name with a '/' or a '.' is a path.
/// A module of dimension 3 alone, asked for dimension 2, is compiled for with_dimension(map, 3).
/// Throws InputError, with every error that the checker found.
CompiledModule compile(const std::string& module, const MapShape& shape, const JitOptions& options = {});

/// The same, in the form that a Simulation takes.
ModuleLoader jit_loader(const JitOptions& options = {});

}  // namespace cleave
