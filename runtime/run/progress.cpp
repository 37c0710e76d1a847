#include "run/progress.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>

namespace cleave::run {
namespace {

// In a log, in s.
constexpr double before_first_line = 5;
constexpr double between_lines = 60;

std::string in_words(double seconds) {
  const std::int64_t whole = std::llround(seconds);
  return whole < 60 ? fmt::format("{} s", whole) : fmt::format("{} min {} s", whole / 60, whole % 60);
}

}  // namespace

std::string progress_line(double share, double seconds) {
  constexpr std::size_t width = 20;
  share = std::clamp(share, 0.0, 1.0);
  const std::string bar(static_cast<std::size_t>(share * width), '#');
  std::string line = fmt::format("[{:.<{}}] {:3.0f}%", bar, width, 100 * share);

  const bool can_estimate = share > 0 && seconds >= (share < 0.01 ? before_first_line : 1);
  return can_estimate ? fmt::format("{}, {} left", line, in_words(seconds * (1 - share) / share)) : line;
}

ProgressDisplay::ProgressDisplay() : is_terminal_(isatty(STDERR_FILENO) != 0), stage_("starting") {}

ProgressDisplay::~ProgressDisplay() {
  const std::lock_guard lock(mutex_);
  if (is_terminal_) std::fputs("\033[K", stderr);
  lines_ = -1;
}

void ProgressDisplay::start_stage(const std::string& stage) {
  const std::lock_guard lock(mutex_);
  stage_ = stage;
  start_ = std::chrono::steady_clock::now();
  lines_ = 0;
}

void ProgressDisplay::set_share(double share) {
  if (!stage_.empty()) start_stage("");
  const std::lock_guard lock(mutex_);
  share_ = share;
}

void ProgressDisplay::show() {
  const std::lock_guard lock(mutex_);
  const double seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  const bool is_due = is_terminal_ || seconds >= before_first_line + lines_ * between_lines;
  if (lines_ < 0 || !is_due) return;

  const std::string line =
      stage_.empty() ? progress_line(share_, seconds) : fmt::format("{}, for {} now", stage_, in_words(seconds));
  std::fputs((is_terminal_ ? line + "\033[K\r" : "progress: " + line + "\n").c_str(), stderr);
  if (!is_terminal_) ++lines_;
}

}  // namespace cleave::run
