#pragma once

#include <string>
#include <vector>

#include "cleave/rules.h"

namespace cleave::driver {

/// A value for each of the operator's parameters, from `--set name=value` and the defaults.
/// Throws InputError for an unknown, repeated, malformed or missing one.
Rules::Arguments parse_arguments(const Operator& op, const std::vector<std::string>& settings, const GMap& map);

/// "x,y,z". Throws InputError, naming the option.
Vec3 parse_vector(std::string_view option, const std::string& text);

/// "name=value", as parse_arguments reads it.
std::string format_argument(const Parameter& parameter, const Value& value);

/// The darts of `--at`, one for each of the rule's hooks. Throws InputError.
std::vector<Dart> parse_hooks(const Operator& op, const std::vector<std::string>& darts, const GMap& map);

}  // namespace cleave::driver
