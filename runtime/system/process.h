/// \file
/// Child processes.
#pragma once

#include <chrono>
#include <filesystem>
#include <string>
#include <vector>

namespace cleave::system {

struct ChildOptions {
  std::filesystem::path log = "/dev/null";  // takes both output streams
  std::filesystem::path folder;             // empty: this process's
  /// For a program that would leave its own children running when it is stopped: they are all signalled together.
  bool is_group = false;
};

struct Ending {
  int status = 0;  // of its exit; 0 if a signal ended it
  int signal = 0;  // that ended it, if one did

  bool succeeded() const { return status == 0 && signal == 0; }
};

/// Runs a program, from PATH unless its name has a slash, with no shell. Throws InputError if it cannot start.
/// If the work is cancelled meanwhile, this kills the child and throws Cancelled.
Ending run_child(std::vector<std::string> command, const ChildOptions& options = {});

// For a process that is about to end without unwinding.
/// Sends SIGTERM to every child, and lets no other start.
void ask_children_to_stop();
/// Waits for them, and kills those that are left at the deadline.
void await_children(std::chrono::steady_clock::time_point deadline);

}  // namespace cleave::system
