/// \file
/// What can be proven about each rule of a module, from the rule alone.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "check/model.h"
#include "check/orientation.h"

namespace cleave::verify {

struct Finding {
  int rule = 0;
  bool reversible = false;
  bool proven = false;  // bit for bit, with no value taken on trust
  std::string reason;
  std::optional<int> undo;    // the rule that a walk undoes it with
  std::optional<int> mirror;  // its inverse, whose proof says what must come back
  bool may_decline = false;   // whether `undo` has reasons of its own not to apply
  check::Orientation::Verdict orientation = check::Orientation::Verdict::Kept;
};

/// One for each exported rule, and one more for each further inverse that is declared for it. The inverses that nobody
/// declared are added to the module, and not exported.
std::vector<Finding> examine(check::Module& module);

}  // namespace cleave::verify
