#pragma once

#include <chrono>
#include <mutex>
#include <string>

#include "system/interruption.h"

namespace cleave::run {

/// "[#####...............]  25%, 1 min 30 s left", from the share that is done and the seconds that it took.
std::string progress_line(double share, double seconds);

/// Shows on standard error what a command is doing, even while one stage of it takes long. A terminal has one line that
/// is kept up to date. A log gets a line for a stage once it has taken a while, and for the steps once a minute.
class ProgressDisplay {
 public:
  ProgressDisplay();
  ProgressDisplay(const ProgressDisplay&) = delete;
  ProgressDisplay& operator=(const ProgressDisplay&) = delete;
  ~ProgressDisplay();

  /// Work of unknown length, such as "meshing body 'vase'".
  void start_stage(const std::string& stage);
  /// The steps, with the share of them that is done. This is cheap.
  void set_share(double share);

 private:
  void show();

  const bool is_terminal_;
  std::mutex mutex_;
  std::string stage_;  // empty during the steps
  double share_ = 0;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  int lines_ = 0;  // of this stage, in a log
  system::Heartbeat heartbeat_{[this] { show(); }};
};

}  // namespace cleave::run
