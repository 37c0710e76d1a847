/// \file
/// How a program's wish to cancel reaches the long loops of a method or a mesher.
#pragma once

#include <stop_token>

#include "cleave/stopped.h"

namespace cleave::system {

/// While it lives, throw_if_cancelled() asks this token, on this thread and in the tasks that it starts.
class CancellationScope {
 public:
  explicit CancellationScope(std::stop_token token);
  CancellationScope(const CancellationScope&) = delete;
  CancellationScope& operator=(const CancellationScope&) = delete;
  ~CancellationScope();

 private:
  std::stop_token outer_;
};

std::stop_token current_cancellation();

/// Throws Cancelled. It costs a few nanoseconds, and belongs in every loop that can run for a second.
void throw_if_cancelled();

}  // namespace cleave::system
