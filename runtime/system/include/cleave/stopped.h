/// \file
/// Why a simulation stops before its end.
#pragma once

#include <exception>
#include <stdexcept>

namespace cleave {

/// The program has asked for the work to stop.
class Cancelled : public std::exception {
 public:
  const char* what() const noexcept override { return "the simulation was cancelled"; }
};

/// The motion has stopped making sense, or a rule has failed. The message says when and why.
class Divergence : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace cleave
