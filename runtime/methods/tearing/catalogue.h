/// \file
/// Which of the standard interactions, criteria and modifications fit each other.
#pragma once

#include <string>
#include <vector>

#include "methods/tearing/settings.h"

namespace cleave::tearing {

/// The names of the rules that a body uses.
struct Choices {
  std::vector<std::string> interactions;
  std::string criterion, modification;
  bool limits_strain = false;  // the criterion's threshold is a strain, and not a stress
};

/// Fills in the defaults for a sheet (dimension 2) or a solid (3). Throws InputError for what does not fit, and lists
/// what does. Where the module is a user's, any name that is not a standard one is taken to be theirs.
Choices choose(const Settings& settings, int dimension);

}  // namespace cleave::tearing
