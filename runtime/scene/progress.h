#pragma once

#include <string>

namespace cleave::scene {

/// "[#####...............]  25%, 1 min 30 s left", from the share that is done and the seconds that it took.
std::string progress_line(double share, double seconds);

/// Shows that line on a terminal. The first Ctrl-C makes the next update throw InputError, which unwinds the run and
/// removes its unfinished files; a second ends the process at once.
class ProgressBar {
 public:
  ProgressBar();
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar();

  void update(double share);

 private:
  double start_ = 0, shown_at_ = 0;  // s
};

}  // namespace cleave::scene
