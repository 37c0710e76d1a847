/// \file
/// Finding, reading and parsing a module and all that it imports.
#pragma once

#include <deque>
#include <filesystem>
#include <map>
#include <string>

#include "syntax/diagnostics.h"
#include "syntax/tree.h"

namespace cleave::check {

/// The folder of the standard modules: $CLEAVE_RULES, or share/cleave/rules in Cleave's installation.
std::filesystem::path standard_folder();

/// A name with a '/' or a '.' is a path; any other is a standard module. Throws InputError if there is no such file.
std::filesystem::path find_module(const std::string& module);

struct Program {
  std::deque<syntax::File> files;  // each after those that it imports, so the root is last
  std::map<const syntax::Declaration*, std::size_t> imported;
};

/// Incomplete if `diagnostics` has errors.
Program read_program(const std::string& module, syntax::Diagnostics& diagnostics);

}  // namespace cleave::check
