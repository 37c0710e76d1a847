#pragma once

#include <string>
#include <vector>

#include "cleave/rules.h"

namespace cleave::driver {

/// A value for each of the operator's parameters, from `--set name=value` and the defaults.
/// Throws InputError for an unknown, repeated, malformed or missing one.
Rules::Arguments parse_arguments(const Operator& op, const std::vector<std::string>& settings, const GMap& map);

}  // namespace cleave::driver
