#pragma once

#include <stdexcept>

namespace cleave {

/// A user's file, rule or request is wrong. The message names the cause and the place.
/// Faults in Cleave itself are std::logic_error.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace cleave
