/// \file
/// Rules with `on ORBIT`, whose matches are kept in tables.
#pragma once

#include "check/scope.h"

namespace cleave::check {

/// `rule NAME = OTHER into EMBEDDING`: makes `rule` a copy of the other whose every `set` goes to that embedding.
void redirect(const Scope& scope, const syntax::Declaration& written, Rule& rule);

/// An interaction must be of single darts, change no link, and give one result in any order of its matches.
void check_interaction(const Module& module, const Rule& rule, syntax::Diagnostics& diagnostics);

}  // namespace cleave::check
