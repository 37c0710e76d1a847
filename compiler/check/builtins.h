/// \file
/// The signatures of the language's operators and built-in functions.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "check/model.h"

namespace cleave::check {

struct Signature {
  std::vector<Type::Kind> parameters;
  Type::Kind result;
};

/// In the order in which to try them; empty for an unknown name. Negation is "neg", and ".x" is a component.
std::vector<Signature> builtin_signatures(std::string_view name);
std::vector<std::string> builtin_names();

/// The exact geometric predicates, which the runtime evaluates.
inline bool is_predicate(std::string_view name) { return name == "orient" || name == "incircle" || name == "insphere"; }

}  // namespace cleave::check
