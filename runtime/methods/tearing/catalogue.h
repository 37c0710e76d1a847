/// \file
/// Which of the standard interactions, criteria and modifications fit each other.
#pragma once

#include <string>
#include <vector>

#include "methods/tearing/settings.h"

namespace cleave::tearing {

struct Choices {
  std::vector<std::string> interactions;
  std::string criterion, modification;
  bool limits_strain = false;  // the threshold has no unit
};

/// Fills in the defaults. Throws InputError for what does not fit, and lists what does. Where the module is a user's,
/// any other name is taken to be theirs.
Choices choose(const Settings& settings, int dimension);

}  // namespace cleave::tearing
